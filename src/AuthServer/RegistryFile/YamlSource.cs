using YamlDotNet.Core;
using YamlDotNet.Core.Events;
using YamlScalar = YamlDotNet.Core.Events.Scalar;

namespace AuthServer.RegistryFile;

/// <summary>Reads YAML with the line of every value. Anchors and merge keys work, within a bound on what they expand to.</summary>
internal sealed class YamlSource(string text)
{
    private const int MaxAliasedValues = 1_000_000;
    private const int CharactersPerValue = 32;

    private readonly Parser _parser = new(new StringReader(text));
    private readonly Dictionary<AnchorName, SourceNode> _anchors = [];
    private int _aliased;

    public static Result<SourceNode, DocumentError> Parse(string text)
    {
        var source = new YamlSource(text);
        try
        {
            return source.ReadDocument();
        }
        catch (RefusedYamlException exception)
        {
            return new DocumentError((int)exception.Start.Line, "", exception.Message);
        }
        catch (Exception exception) when (exception is YamlException or InvalidOperationException or ArgumentException or OverflowException)
        {
            var line = (int)((exception as YamlException)?.Start ?? source._parser.Current?.End ?? Mark.Empty).Line;
            var cause = exception is YamlException ? SafeText.Printable(exception.Message.TrimEnd('.'), 160) : "it ends or breaks off unexpectedly";
            return new DocumentError(line, "", $"This is not valid YAML: {cause}. Indent with spaces, close each bracket, and put quotes round a value that holds ': ', '#', '*' or '${{'.");
        }
    }

    private static RefusedYamlException Refuse(ParsingEvent at, string detail) => new(at, detail);

    private SourceNode ReadDocument()
    {
        _parser.Consume<StreamStart>();
        SourceNode? root = null;
        while (_parser.TryConsume<DocumentStart>(out var start))
        {
            var node = ReadValue(0);
            _parser.Consume<DocumentEnd>();
            if (node is not SourceScalar { IsNull: true })
            {
                root = root is null ? node : throw Refuse(start, "A second document starts here. Remove the '---' and keep everything in one.");
            }
        }

        return root ?? new SourceScalar(1, "", Bare: true);
    }

    private SourceNode ReadValue(int depth)
    {
        if (_parser.TryConsume<AnchorAlias>(out var alias))
        {
            var anchored = _anchors.GetValueOrDefault(alias.Value) ?? throw Refuse(alias, "A value that starts with '*' is an alias, and no anchor before it has that name. If it is text, put it in quotes.");
            Count(anchored, depth, alias);
            return anchored;
        }

        var start = _parser.Consume<NodeEvent>();
        if (depth > SourceNode.MaxDepth)
        {
            throw Refuse(start, $"This is nested more than {SourceNode.MaxDepth} deep. Check the indentation and the brackets.");
        }

        if (!start.Tag.IsEmpty && start.Tag != "tag:yaml.org,2002:str")
        {
            throw Refuse(start, "A value that starts with '!' is a tag, and a registry file uses none. If it is text, put it in quotes.");
        }

        var line = (int)start.Start.Line;
        SourceNode node = start switch
        {
            YamlScalar { Style: ScalarStyle.Literal or ScalarStyle.Folded } block => new SourceScalar(line, block.Value.TrimEnd('\n'), Bare: false),
            YamlScalar scalar => new SourceScalar(line, scalar.Value, scalar.Style == ScalarStyle.Plain && scalar.Tag.IsEmpty),
            SequenceStart => new SourceList(line, ReadItems(depth)),
            _ => new SourceObject(line, ReadFields(depth)),
        };
        if (!start.Anchor.IsEmpty)
        {
            _anchors[start.Anchor] = node;
        }

        return node;
    }

    private List<SourceNode> ReadItems(int depth)
    {
        List<SourceNode> items = [];
        while (!_parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(ReadValue(depth + 1));
        }

        return items;
    }

    private List<SourceField> ReadFields(int depth)
    {
        List<SourceField> fields = [];
        List<SourceField> inherited = [];
        while (!_parser.TryConsume<MappingEnd>(out _))
        {
            var at = _parser.Current!;
            var name = ReadValue(depth + 1) as SourceScalar ?? throw Refuse(at, "A field's name must be plain text. If this is a value that starts with '{' or '[', put it in quotes.");
            var value = ReadValue(depth + 1);
            if (name is { Text: "<<", Bare: true })
            {
                inherited.AddRange(((value as SourceList)?.Items ?? [value])
                    .SelectMany(merged => (merged as SourceObject)?.Fields ?? throw Refuse(at, "'<<' merges objects only. Give it the alias of an object.")));
            }
            else
            {
                fields.Add(new(name.Line, name.Text, value));
            }
        }

        return [.. fields, .. inherited.ExceptBy(fields.Select(field => field.Name), field => field.Name)];
    }

    private void Count(SourceNode node, int depth, AnchorAlias alias)
    {
        _aliased += 1 + ((node as SourceScalar)?.Text.Length / CharactersPerValue ?? 0);
        if (_aliased > MaxAliasedValues || depth > SourceNode.MaxDepth)
        {
            throw Refuse(alias, $"The aliases expand to more than {MaxAliasedValues} values, or nest more than {SourceNode.MaxDepth} deep. Use fewer of them.");
        }

        foreach (var child in (node as SourceList)?.Items ?? (node as SourceObject)?.Fields.Select(field => field.Value) ?? [])
        {
            Count(child, depth + 1, alias);
        }
    }

    // The parser stops by exception, so the limits that are put on it stop it the same way.
    private sealed class RefusedYamlException(ParsingEvent at, string detail) : YamlException(at.Start, at.End, detail);
}
