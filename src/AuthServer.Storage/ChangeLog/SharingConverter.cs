using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace AuthServer.Storage.ChangeLog;

/// <summary>
/// Gives the value that it gave before for the same text, so that a million rows share their few names. Each text
/// has one place, and takes it from whichever had it before.
/// </summary>
/// <typeparam name="T">A string, or a struct of one, so that a place is always written whole.</typeparam>
internal sealed class SharingConverter<T>(int places, JsonConverter<T> plain, Func<T, string?> textOf)
    : JsonConverter<T>
{
    private const int LongestShared = 200;

    private readonly T[] _recent = new T[places];

    public override T? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var isPlainText = reader is { TokenType: JsonTokenType.String, ValueIsEscaped: false, HasValueSequence: false };
        if (!isPlainText || reader.ValueSpan.Length > LongestShared)
        {
            return plain.Read(ref reader, typeToConvert, options);
        }

        var hash = new HashCode();
        hash.AddBytes(reader.ValueSpan);
        var place = (uint)hash.ToHashCode() % (uint)_recent.Length;
        var known = _recent[place];
        if (textOf(known) is { } text && Ascii.Equals(reader.ValueSpan, text))
        {
            return known;
        }

        return _recent[place] = plain.Read(ref reader, typeToConvert, options)!;
    }

    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        plain.Write(writer, value, options);
}
