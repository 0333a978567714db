using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;

namespace AuthServer.Core.Model;

/// <summary><c>prefix:subscope</c>. The organisation that holds the prefix owns the scope.</summary>
[JsonConverter(typeof(IdentifierJsonConverter<ScopeName>))]
public readonly partial record struct ScopeName : IIdentifier<ScopeName>
{
    public const int MaxLength = 200;

    private ScopeName(string value) => Value = value;

    public static string Expected =>
        $"Write it as prefix:subscope, in at most {MaxLength} of A-Z, a-z, 0-9, '.', "
        + "'_' and '-' (the subscope may also hold '/' and ':').";

    public string Value { get; }

    public string Prefix => Value[..Value.IndexOf(':', StringComparison.Ordinal)];

    public string Subscope => Value[(Value.IndexOf(':', StringComparison.Ordinal) + 1)..];

    public static bool IsPrefix(string text) => PrefixPattern().IsMatch(text);

    public static ScopeName Parse(string text) =>
        TryParse(text, out var name) ? name : throw new FormatException(Expected);

    public static bool TryParse([NotNullWhen(true)] string? text, out ScopeName value)
    {
        var valid =
            text is { Length: <= MaxLength }
            && Pattern().IsMatch(text)
            && !text.EndsWith(Audience.DefaultScopeSuffix, StringComparison.Ordinal);
        value = valid ? new(text!) : default;
        return valid;
    }

    public bool HasPrefix(string prefix) =>
        Value.AsSpan(0, Value.IndexOf(':', StringComparison.Ordinal)).SequenceEqual(prefix);

    public override string ToString() => Value;

    [GeneratedRegex(@"\A[A-Za-z0-9][A-Za-z0-9._-]{0,63}\z")]
    private static partial Regex PrefixPattern();

    [GeneratedRegex(@"\A[A-Za-z0-9][A-Za-z0-9._-]{0,63}:[A-Za-z0-9_][A-Za-z0-9._:/-]*\z")]
    private static partial Regex Pattern();
}
