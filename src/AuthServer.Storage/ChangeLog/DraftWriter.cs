namespace AuthServer.Storage.ChangeLog;

/// <summary>Writes a draft's entries and their log entries, inside the caller's transaction.</summary>
internal static class DraftWriter
{
    private const int BatchSize = 500;

    public static async Task<Snapshot> WriteAsync(
        AuthServerDbContext database,
        ChangeChain chain,
        Snapshot before,
        RegistryDraft draft,
        Caller caller
    )
    {
        var touched = draft
            .Changes.Select(change => (Kind: change.Entry.GetType(), change.Entry.Key))
            .Distinct()
            .Select(entry =>
                (Before: draft.Original.Find(entry.Kind, entry.Key), After: draft.Registry.Find(entry.Kind, entry.Key))
            )
            .ToLookup(entry => (entry.After ?? entry.Before) is Client);
        foreach (var batch in touched[true].Chunk(BatchSize))
        {
            foreach (var (old, client) in batch)
            {
                await StageAsync(database, (Client?)old, (Client?)client);
            }

            await database.SaveChangesAsync();
            database.ChangeTracker.Clear();
        }

        // No other row refers to an entry's, so a changed one is deleted and inserted.
        var replaced = touched[false].Select(entry => entry.Before).OfType<RegistryEntry>();
        var written = touched[false].Select(entry => entry.After).OfType<RegistryEntry>();
        await BulkStatements.DeleteAsync(database, replaced.Select(entry => RowOf(entry, document: "")));
        await InsertWhileMakingAsync(database, written.Select(entry => RowOf(entry, RegistryJson.Store(entry))));

        var (sequence, hash) = (before.Sequence, before.Hash);
        IEnumerable<ChangeRow> Chained()
        {
            foreach (var change in draft.Changes)
            {
                var row = Describe(change, ++sequence, caller, draft.Now);
                hash = row.Hash = chain.HashOf(row, hash);
                yield return row;
            }
        }

        await InsertWhileMakingAsync(database, Chained());
        await database.Installation.ExecuteUpdateAsync(head =>
            head.SetProperty(row => row.HeadSequence, sequence).SetProperty(row => row.HeadHash, hash)
        );
        return new(draft.Registry, sequence, hash);
    }

    /// <summary>
    /// Every other writer waits, so another thread makes the next rows while the database takes these.
    /// </summary>
    private static async Task InsertWhileMakingAsync<T>(AuthServerDbContext database, IEnumerable<T> rows)
        where T : class
    {
        using var batches = rows.Chunk(BatchSize).GetEnumerator();
        var hasBatch = batches.MoveNext();
        while (hasBatch)
        {
            var batch = batches.Current;
            var making = batch.Length == BatchSize ? Task.Run(batches.MoveNext) : Task.FromResult(false);
            try
            {
                await BulkStatements.InsertAsync(database, batch);
            }
            finally
            {
                hasBatch = await making;
            }
        }
    }

    private static async Task StageAsync(AuthServerDbContext database, Client? before, Client? after)
    {
        if (after is null)
        {
            var id = before!.ClientId;
            await database.Tokens.Where(row => row.Application!.Id == id).ExecuteDeleteAsync();
            await database.Authorizations.Where(row => row.Application!.Id == id).ExecuteDeleteAsync();
            await database.Clients.Where(row => row.Id == id).ExecuteDeleteAsync();
            return;
        }

        // The head's lock orders all writers, so the row needs no concurrency token.
        var staged = new ClientRow
        {
            Id = after.ClientId,
            ClientId = after.ClientId,
            ConcurrencyToken = null,
            Document = RegistryJson.Store(after),
        };
        database.Entry(staged).State = before is null ? EntityState.Added : EntityState.Modified;
    }

    private static EntryRow RowOf(RegistryEntry entry, string document) =>
        new()
        {
            Kind = RegistryKinds.NameOf(entry.GetType()),
            Key = EntryRow.KeyFor(entry.Key),
            Document = document,
        };

    private static ChangeRow Describe(Change change, long sequence, Caller caller, DateTimeOffset now) =>
        new()
        {
            Sequence = sequence,
            At = now.UtcDateTime,
            Actor = caller.Id,
            ActorOrganization = caller.Organization.Value,
            Organization = change.Parties.Organization?.Value,
            Counterparty = change.Parties.Counterparty?.Value,
            Action = change.Action,
            Kind = RegistryKinds.NameOf(change.Entry.GetType()),
            Key = change.Entry.Key,
            Before = change.Before is null ? null : RegistryJson.Show(change.Before),
            After = change.After is null ? null : RegistryJson.Show(change.After),
            CorrelationId = caller.CorrelationId,
        };
}
