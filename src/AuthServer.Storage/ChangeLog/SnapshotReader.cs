using System.Text;

namespace AuthServer.Storage.ChangeLog;

/// <summary>
/// Reads the registry from the database. The caller holds a transaction in which the head does not move.
/// </summary>
internal static class SnapshotReader
{
    // Beyond this many changes, reading everything is the quicker way.
    private const int MostChangesToFollow = 20_000;

    public static async Task<Snapshot> ReadAsync(
        AuthServerDbContext database,
        Snapshot? known,
        CancellationToken cancel
    )
    {
        var head = await database.Installation.AsNoTracking().SingleAsync(cancel);
        if (known is not null && known.Sequence == head.HeadSequence && known.Hash == head.HeadHash)
        {
            return known;
        }

        var registry = known is null ? null : await FollowAsync(database, known, head.HeadSequence, cancel);
        return new(registry ?? await LoadAsync(database, cancel), head.HeadSequence, head.HeadHash);
    }

    /// <returns>
    /// Null if the log does not lead from what is known to the head, as after a restore or a pruning.
    /// </returns>
    private static async Task<Registry?> FollowAsync(
        AuthServerDbContext database,
        Snapshot known,
        long head,
        CancellationToken cancel
    )
    {
        if (head - known.Sequence is <= 0 or > MostChangesToFollow)
        {
            return null;
        }

        var changes = await database
            .Changes.Where(row => row.Sequence >= known.Sequence && row.Sequence <= head)
            .OrderBy(row => row.Sequence)
            .Select(row => new
            {
                row.Kind,
                row.Key,
                row.Hash,
            })
            .ToListAsync(cancel);
        if (changes.Count != head - known.Sequence + 1 || changes[0].Hash != known.Hash)
        {
            return null;
        }

        var registry = known.Registry;
        foreach (var ofKind in changes.Skip(1).GroupBy(change => change.Kind, change => change.Key))
        {
            if (RegistryKinds.Find(ofKind.Key) is not { } kind)
            {
                if (await database.Entries.AnyAsync(row => row.Kind == ofKind.Key, cancel))
                {
                    throw DocumentRows.UnknownKind(ofKind.Key);
                }

                // The log also holds events that change no entry.
                continue;
            }

            foreach (var keys in ofKind.Distinct().Chunk(500))
            {
                var rowKeys = Array.ConvertAll(keys, EntryRow.KeyFor);
                var documents =
                    kind == typeof(Client)
                        ? await database
                            .Clients.Where(row => keys.Contains(row.Id))
                            .Select(row => row.Document)
                            .ToListAsync(cancel)
                        : await database
                            .Entries.Where(row => row.Kind == ofKind.Key && rowKeys.Contains(row.Key))
                            .Select(row => row.Document)
                            .ToListAsync(cancel);
                var entries = documents.ConvertAll(document =>
                    StoredEntries.Read(kind, Encoding.UTF8.GetBytes(document))
                );
                registry = keys.Except(entries.Select(entry => entry.Key))
                    .Aggregate(registry, (current, key) => current.Without(kind, key));
                registry = entries.Aggregate(registry, (current, entry) => current.With(entry));
            }
        }

        return registry;
    }

    private static Task<Registry> LoadAsync(AuthServerDbContext database, CancellationToken cancel) =>
        StoredEntries.ReadAllAsync(new DocumentRows(database).ReadAsync(cancel));
}
