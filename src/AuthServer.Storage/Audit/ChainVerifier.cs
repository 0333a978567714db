using AuthServer.Storage.Activity;
using AuthServer.Storage.ChangeLog;
using AuthServer.Storage.Protection;

namespace AuthServer.Storage.Audit;

/// <param name="Fault">Null if the trail was sound.</param>
public sealed record ChainCheck(DateTimeOffset At, ChainFault? Fault);

/// <summary>Walks the audit trail from its checkpoint, a batch at a time and without holding up writers.</summary>
public sealed class ChainVerifier(
    IDbContextFactory<AuthServerDbContext> databases,
    ChangeChain chain,
    RootKey rootKey,
    TimeProvider time
)
{
    /// <summary>
    /// In this node's memory alone: whoever can alter the trail could alter a result that was stored beside it.
    /// </summary>
    public ChainCheck? LastCheck { get; private set; }

    public void Remember(ChainFault? fault) => LastCheck = new(time.GetUtcNow(), fault);

    /// <param name="kept">
    /// A head from an earlier run. Without one, a tail that was cut together with the stored head goes unseen.
    /// </param>
    public async Task<Verification> VerifyAsync(ChainHead? kept, CancellationToken cancel)
    {
        await using var database = await databases.CreateDbContextAsync(cancel);
        return await VerifyAsync(database, kept, cancel);
    }

    internal async Task<Verification> VerifyAsync(
        AuthServerDbContext database,
        ChainHead? kept,
        CancellationToken cancel
    )
    {
        while (true)
        {
            var checkpoint = await AuditStore.ReadCheckpointAsync(database, cancel);
            List<ChainRollback> rollbacks = [];
            var (reached, fault) = await VerifyFromAsync(database, checkpoint, kept, rollbacks, cancel);

            // Entries that retention removed under our feet are not missing.
            if (fault is null || await AuditStore.ReadCheckpointAsync(database, cancel) == checkpoint)
            {
                Remember(fault);
                var start = checkpoint?.Sequence ?? 0;
                var skipped = rollbacks.Sum(rollback => rollback.AcceptedAt - rollback.After - 1);
                return new(
                    fault is null,
                    reached.Sequence - start - skipped,
                    fault is null ? reached.ToString() : null,
                    checkpoint?.Sequence,
                    kept is null ? null : kept.Sequence >= start,
                    fault,
                    rollbacks.Count == 0 ? null : rollbacks
                );
            }
        }
    }

    internal AuditCheckpoint CheckpointAt(ChainHead head) =>
        new()
        {
            Sequence = head.Sequence,
            Hash = head.Hash,
            Seal = Convert.ToHexStringLower(rootKey.HashFor("audit-checkpoint").Of(head.ToString())),
        };

    internal Result<ChainHead, ChainFault> StartOf(AuditCheckpoint? checkpoint)
    {
        if (checkpoint is null)
        {
            return new ChainHead(0, "");
        }

        var start = new ChainHead(checkpoint.Sequence, checkpoint.Hash);
        if (CheckpointAt(start) != checkpoint)
        {
            return new ChainFault(
                ChainFaultKind.Checkpoint,
                checkpoint.Sequence,
                $"The checkpoint says that entries up to {checkpoint.Sequence} were pruned, "
                    + "but this server did not write it."
            );
        }

        return start;
    }

    /// <returns>
    /// The last sound entry up to <paramref name="through"/>, and what is wrong with the one after it.
    /// </returns>
    /// <param name="rollbacks">Gains those that the walk passes.</param>
    internal async Task<(ChainHead Reached, ChainFault? Fault)> WalkAsync(
        AuthServerDbContext database,
        ChainHead reached,
        long through,
        List<ChainRollback> rollbacks,
        CancellationToken cancel
    )
    {
        while (reached.Sequence < through)
        {
            var after = reached.Sequence;
            var rows = database
                .Changes.AsNoTracking()
                .Where(row => row.Sequence > after)
                .OrderBy(row => row.Sequence)
                .Take(Batches.Size);
            try
            {
                await foreach (var row in rows.AsAsyncEnumerable().WithCancellation(cancel))
                {
                    // An acceptance may skip numbers. Its hash shows that no entry stood between.
                    var isSound = row.Hash == chain.HashOf(row, reached.Hash);
                    var isAcceptance = isSound && row.Kind == AcceptedRollback.Kind;
                    if (row.Sequence != reached.Sequence + 1 && !isAcceptance)
                    {
                        return (reached, Missing(reached.Sequence + 1));
                    }

                    if (!isSound)
                    {
                        return (reached, Altered(row.Sequence));
                    }

                    // The walk was to end at a number that was skipped.
                    if (row.Sequence > through)
                    {
                        return (reached, null);
                    }

                    if (isAcceptance)
                    {
                        rollbacks.Add(new(reached.Sequence, row.Sequence));
                    }

                    reached = new(row.Sequence, row.Hash);
                    if (reached.Sequence == through)
                    {
                        return (reached, null);
                    }
                }
            }
            catch (Exception exception) when (exception is FormatException or InvalidCastException)
            {
                // SQLite lets any text be put where a time belongs.
                return (reached, Altered(reached.Sequence + 1));
            }

            if (reached.Sequence == after)
            {
                return (reached, Missing(after + 1));
            }
        }

        return (reached, null);
    }

    private static ChainFault Missing(long sequence) =>
        new(ChainFaultKind.Missing, sequence, $"Entry {sequence} is missing, and retention did not remove it.");

    private static ChainFault Altered(long sequence) =>
        new(ChainFaultKind.Altered, sequence, $"Entry {sequence} is not as this server wrote it.");

    private async Task<(ChainHead Reached, ChainFault? Fault)> VerifyFromAsync(
        AuthServerDbContext database,
        AuditCheckpoint? checkpoint,
        ChainHead? kept,
        List<ChainRollback> rollbacks,
        CancellationToken cancel
    )
    {
        if (StartOf(checkpoint).Failed(out var reached, out var fault))
        {
            return (new(checkpoint!.Sequence, ""), fault);
        }

        // The last row is read before the head, so that a write between the two cannot look like a row beyond the head.
        var lastRow = await database.Changes.MaxAsync(row => (long?)row.Sequence, cancel) ?? 0;
        var head = await database
            .Installation.Select(row => new ChainHead(row.HeadSequence, row.HeadHash))
            .SingleAsync(cancel);
        var end = Math.Max(lastRow, head.Sequence);
        if (kept is not null && kept.Sequence >= reached.Sequence)
        {
            (reached, fault) = await WalkAsync(database, reached, Math.Min(kept.Sequence, end), rollbacks, cancel);
            fault ??= CompareWithKept(reached, kept);
        }

        if (fault is null)
        {
            (reached, fault) = await WalkAsync(database, reached, end, rollbacks, cancel);
        }

        if (fault is null && reached != head)
        {
            fault = new(
                ChainFaultKind.Altered,
                reached.Sequence,
                $"The database's record of the last entry does not name entry {reached.Sequence}, which is the last."
            );
        }

        return (reached, fault);
    }

    private static ChainFault? CompareWithKept(ChainHead reached, ChainHead kept)
    {
        if (reached.Sequence < kept.Sequence)
        {
            return new(
                ChainFaultKind.Cut,
                reached.Sequence + 1,
                $"The trail breaks off at entry {reached.Sequence}, but it once went on to {kept.Sequence}. "
                    + "Its tail was cut, or an older backup was restored."
            );
        }

        if (reached != kept)
        {
            return new(
                ChainFaultKind.Replaced,
                kept.Sequence,
                $"Entry {kept.Sequence} is not the one that the kept head names. "
                    + "The trail was cut and has grown again, or the head is another server's."
            );
        }

        return null;
    }
}
