using System.Text.Json;
using System.Text.Json.Serialization;

namespace AuthServer.Storage.ChangeLog;

/// <summary>
/// Reads an access row that says only who was granted what, and when. Most of a large registry is such rows, and the
/// serializer does more work for each.
/// </summary>
internal sealed class PlainAccessRows(
    JsonConverter<OrganizationId> organizations,
    JsonConverter<ScopeName> scopes,
    JsonSerializerOptions options
)
{
    /// <returns>Null if it holds anything else, or has another order. The serializer must then read it.</returns>
    public AccessGrant? TryRead(ReadOnlySpan<byte> document)
    {
        try
        {
            return Read(document);
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException)
        {
            // The serializer says where the fault is.
            return null;
        }
    }

    private AccessGrant? Read(ReadOnlySpan<byte> document)
    {
        var reader = new Utf8JsonReader(document);
        if (!Next(ref reader, JsonTokenType.StartObject) || !NextText(ref reader, "consumer_orgno"u8))
        {
            return null;
        }

        var consumer = organizations.Read(ref reader, typeof(OrganizationId), options);
        if (!NextText(ref reader, "scope"u8))
        {
            return null;
        }

        var scope = scopes.Read(ref reader, typeof(ScopeName), options);
        if (!NextText(ref reader, "created_at"u8) || !reader.TryGetDateTimeOffset(out var createdAt))
        {
            return null;
        }

        long? createdIn = null;
        if (NextName(ref reader, "created_in"u8))
        {
            if (!Next(ref reader, JsonTokenType.Number) || !reader.TryGetInt64(out var sequence))
            {
                return null;
            }

            createdIn = sequence;
            reader.Read();
        }

        if (reader.TokenType != JsonTokenType.EndObject || reader.BytesConsumed != document.Length)
        {
            return null;
        }

        return new()
        {
            ConsumerOrgno = consumer,
            Scope = scope,
            CreatedAt = createdAt,
            CreatedIn = createdIn,
        };
    }

    private static bool Next(ref Utf8JsonReader reader, JsonTokenType type) =>
        reader.Read() && reader.TokenType == type;

    private static bool NextName(ref Utf8JsonReader reader, ReadOnlySpan<byte> name) =>
        Next(ref reader, JsonTokenType.PropertyName) && reader.ValueTextEquals(name);

    private static bool NextText(ref Utf8JsonReader reader, ReadOnlySpan<byte> name) =>
        NextName(ref reader, name) && Next(ref reader, JsonTokenType.String);
}
