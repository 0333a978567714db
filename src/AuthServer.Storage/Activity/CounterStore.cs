namespace AuthServer.Storage.Activity;

/// <summary>
/// The counters of scopes that one organisation is party to: as their consumer, their provider or the client's owner.
/// </summary>
public sealed record CounterShare(string Consumer, string[] Scopes, string[] Clients);

/// <summary>Which counters to read. What is null does not narrow it.</summary>
public sealed record CounterQuery(string Kind)
{
    public DateTime? From { get; init; }

    public DateTime? Before { get; init; }

    public string[]? Clients { get; init; }

    public string[]? Names { get; init; }

    public string? Organization { get; init; }

    public CounterShare? Share { get; init; }
}

/// <summary>
/// Only the first sums are wanted: by ordinal id or, with <paramref name="MostFirst"/>, by count and then id.
/// </summary>
/// <param name="After">Leaves out this id, and those before it.</param>
public sealed record FirstSums(int Count, string? After = null, bool MostFirst = false);

public enum CounterGrouping
{
    Client,
    Name,
    Organization,
    NameAndOrganization,
}

/// <summary>A part that was not grouped by is empty.</summary>
public sealed record CounterSum(string ClientId, string Name, string Organization, long Count, DateTime LastAt);

public sealed class CounterStore(IDbContextFactory<AuthServerDbContext> databases)
{
    public async Task<List<CounterSum>> SumAsync(CounterQuery query, CounterGrouping by, CancellationToken cancel)
    {
        await using var database = await databases.CreateDbContextAsync(cancel);
        var rows = Narrow(database.Counters, query);
        var sums = by switch
        {
            CounterGrouping.Client => rows.GroupBy(row => row.ClientId)
                .Select(same => new CounterSum(
                    same.Key,
                    "",
                    "",
                    same.Sum(row => row.Count),
                    same.Max(row => row.LastAt)
                )),
            CounterGrouping.Name => rows.GroupBy(row => row.Name)
                .Select(same => new CounterSum(
                    "",
                    same.Key,
                    "",
                    same.Sum(row => row.Count),
                    same.Max(row => row.LastAt)
                )),
            CounterGrouping.Organization => rows.GroupBy(row => row.Organization)
                .Select(same => new CounterSum(
                    "",
                    "",
                    same.Key,
                    same.Sum(row => row.Count),
                    same.Max(row => row.LastAt)
                )),
            _ => rows.GroupBy(row => new { row.Name, row.Organization })
                .Select(same => new CounterSum(
                    "",
                    same.Key.Name,
                    same.Key.Organization,
                    same.Sum(row => row.Count),
                    same.Max(row => row.LastAt)
                )),
        };
        return await sums.ToListAsync(cancel);
    }

    /// <summary>The database sorts and cuts these, since there may be one for each of 100,000 clients.</summary>
    /// <param name="by">By client, or by organisation.</param>
    public async Task<List<CounterSum>> SumFirstAsync(
        CounterQuery query,
        CounterGrouping by,
        FirstSums first,
        CancellationToken cancel
    )
    {
        if (by is not (CounterGrouping.Client or CounterGrouping.Organization))
        {
            throw new ArgumentOutOfRangeException(nameof(by));
        }

        await using var database = await databases.CreateDbContextAsync(cancel);
        var counters = Narrow(database.Counters, query);
        var isByClient = by == CounterGrouping.Client;
        var rows = isByClient
            ? counters.Select(row => new
            {
                Id = row.ClientId,
                row.Count,
                row.LastAt,
            })
            : counters.Select(row => new
            {
                Id = row.Organization,
                row.Count,
                row.LastAt,
            });
        if (database.Database.IsNpgsql())
        {
            // The other databases' columns sort by code point already.
            rows = rows.Select(row => new
            {
                Id = EF.Functions.Collate(row.Id, "C"),
                row.Count,
                row.LastAt,
            });
        }

        if (first.After is { } after)
        {
            rows = rows.Where(row => row.Id.CompareTo(after) > 0);
        }

        var sums = rows.GroupBy(row => row.Id)
            .Select(same => new
            {
                Id = same.Key,
                Count = same.Sum(row => row.Count),
                LastAt = same.Max(row => row.LastAt),
            });
        var sorted = first.MostFirst
            ? sums.OrderByDescending(sum => sum.Count).ThenBy(sum => sum.Id)
            : sums.OrderBy(sum => sum.Id);
        var found = await sorted.Take(first.Count).ToListAsync(cancel);
        return found.ConvertAll(sum => new CounterSum(
            isByClient ? sum.Id : "",
            "",
            isByClient ? "" : sum.Id,
            sum.Count,
            sum.LastAt
        ));
    }

    public async Task<List<CounterRow>> ReadAsync(CounterQuery query, CancellationToken cancel)
    {
        await using var database = await databases.CreateDbContextAsync(cancel);
        return await Narrow(database.Counters, query).AsNoTracking().ToListAsync(cancel);
    }

    /// <summary>
    /// Removes the periods that began before <paramref name="cutoff"/>, and the totals of clients that are gone and
    /// were last used before it.
    /// </summary>
    public async Task PruneAsync(DateTime cutoff, CancellationToken cancel)
    {
        await using var database = await databases.CreateDbContextAsync(cancel);
        var allTime = Counter.AllTime;
        while (
            await database
                .Counters.Where(row => row.Period > allTime && row.Period < cutoff)
                .MinAsync(row => (DateTime?)row.Period, cancel)
                is { } oldest
        )
        {
            await DeleteAsync(database.Counters.Where(row => row.Period == oldest), cancel);
        }

        await DeleteAsync(
            database.Counters.Where(row =>
                row.Period == allTime
                && row.LastAt < cutoff
                && !database.Clients.Any(client => client.Id == row.ClientId)
            ),
            cancel
        );
    }

    private static Task DeleteAsync(IQueryable<CounterRow> rows, CancellationToken cancel) =>
        Batches.DeleteAllAsync(
            () =>
                rows.Where(row =>
                        rows.Select(some => some.ClientId).OrderBy(id => id).Take(Batches.Size).Contains(row.ClientId)
                    )
                    .ExecuteDeleteAsync(cancel),
            cancel
        );

    // Each list travels as one parameter, since it may be longer than a database allows a list of parameters to be.
    private static IQueryable<CounterRow> Narrow(IQueryable<CounterRow> rows, CounterQuery query)
    {
        rows = rows.Where(row => row.Kind == query.Kind);
        rows = query.From is { } from ? rows.Where(row => row.Period >= from) : rows;
        rows = query.Before is { } before ? rows.Where(row => row.Period < before) : rows;
        rows = query.Clients is { } clients ? rows.Where(row => EF.Parameter(clients).Contains(row.ClientId)) : rows;
        rows = query.Names is { } names ? rows.Where(row => EF.Parameter(names).Contains(row.Name)) : rows;
        rows = query.Organization is { } organization ? rows.Where(row => row.Organization == organization) : rows;
        return query.Share is var (consumer, provided, owned)
            ? rows.Where(row =>
                row.Organization == consumer
                || EF.Parameter(provided).Contains(row.Name)
                || EF.Parameter(owned).Contains(row.ClientId)
            )
            : rows;
    }
}
