using System.Collections.Immutable;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace AuthServer.Storage.ChangeLog;

/// <summary>
/// Reads the short lists that every client has. The serializer would make a list even for an empty one.
/// </summary>
internal sealed class ListConverter<T>(JsonConverter<T> items) : JsonConverter<ImmutableArray<T>>
{
    public override ImmutableArray<T> Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (reader.TokenType != JsonTokenType.StartArray)
        {
            throw new JsonException();
        }

        List<T>? list = null;
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            list ??= [];
            list.Add(items.Read(ref reader, typeof(T), options)!);
        }

        return list is null ? [] : [.. list];
    }

    public override void Write(Utf8JsonWriter writer, ImmutableArray<T> value, JsonSerializerOptions options) =>
        throw new NotSupportedException($"Entries are written by {nameof(RegistryJson)}.");
}
