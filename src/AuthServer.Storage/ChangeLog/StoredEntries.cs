using System.Text.Json;
using System.Text.Json.Serialization;

namespace AuthServer.Storage.ChangeLog;

/// <summary>Turns stored documents into entries.</summary>
internal static class StoredEntries
{
    private static readonly SharingConverter<OrganizationId> Organizations = new(
        places: 1 << 17,
        new IdentifierJsonConverter<OrganizationId>(),
        id => id.Value
    );

    private static readonly SharingConverter<ScopeName> Scopes = new(
        places: 1 << 14,
        new IdentifierJsonConverter<ScopeName>(),
        name => name.Value
    );

    private static readonly SharingConverter<string> Texts = new(
        places: 1 << 12,
        (JsonConverter<string>)JsonSerializerOptions.Default.GetConverter(typeof(string)),
        text => text
    );

    // A property that a newer program wrote may narrow a grant, so it is never passed over.
    private static readonly JsonSerializerOptions Strict = new(RegistryJson.Stored)
    {
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        Converters =
        {
            Organizations,
            Scopes,
            Texts,
            new ListConverter<string>(Texts),
            new ListConverter<ScopeName>(Scopes),
        },
    };

    private static readonly PlainAccessRows PlainAccess = new(Organizations, Scopes, Strict);

    /// <summary>Works out how to read the kinds that every registry has.</summary>
    public static void Prepare()
    {
        Type[] kinds = [typeof(Organization), typeof(Scope), typeof(Client), typeof(AccessGrant), typeof(SigningKey)];

        // Options that can still change keep nothing.
        Strict.MakeReadOnly();
        Array.ForEach(kinds, kind => Strict.GetTypeInfo(kind));
    }

    public static RegistryEntry Read(Type kind, ReadOnlySpan<byte> document)
    {
        try
        {
            if (kind == typeof(AccessGrant) && PlainAccess.TryRead(document) is { } row)
            {
                return row;
            }

            return (RegistryEntry)JsonSerializer.Deserialize(document, kind, Strict)!;
        }
        catch (JsonException exception)
        {
            throw UnusableDatabaseException.Unknown(
                $"a property or value at {exception.Path} in an entry of the kind '{RegistryKinds.NameOf(kind)}'"
            );
        }
    }

    /// <summary>Reads on every processor, while the database delivers the next documents.</summary>
    public static async Task<Registry> ReadAllAsync(IAsyncEnumerable<DocumentBatch> batches)
    {
        var builder = new RegistryBuilder();
        await Parallel.ForEachAsync(batches, (batch, _) =>
        {
            using (batch)
            {
                builder.Add(
                    Enumerable.Range(0, batch.Count).Select(index => Read(batch.KindAt(index), batch.JsonAt(index)))
                );
            }

            return ValueTask.CompletedTask;
        });
        return builder.Build();
    }
}
