using AuthServer.Storage.Activity;

namespace AuthServer.Admin;

/// <summary>
/// The usage that a caller is party to: as a scope's provider, as the consumer, or as the client's owner.
/// </summary>
public sealed class UsageReports(ActivityFlusher flusher, CounterStore counters, RegistryStore store, TimeProvider time)
{
    public const int UnusedAfterDays = 90;
    private const int MostPoints = 2400;

    /// <param name="first">Those that the caller needs, if not all. It may get more.</param>
    /// <returns>In no order, and not yet <see cref="Named"/>. The window is widened to whole days.</returns>
    public async Task<Result<List<UsageView>, Problem>> SumAsync(
        Caller caller,
        UsageGrouping by,
        UsageFilter filter,
        FirstSums? first,
        CancellationToken cancel
    )
    {
        var registry = store.Current;
        if (Permissions.Demand(registry, caller, Filters.Managers) is { } forbidden)
        {
            return forbidden;
        }

        if (Filters.FindFault(("scope", filter.Scope), ("client_id", filter.ClientId)) is { } invalid)
        {
            return invalid;
        }

        if (TimeWindow.Recent(filter.From, filter.To, time.GetUtcNow()).Failed(out var window, out var fault))
        {
            return fault;
        }

        string[]? scopes = Filters.Given(filter.Scope) is { } scope ? [scope] : null;
        var query = new CounterQuery(Counter.Scope)
        {
            From = window.From.Date,
            Before = window.Before,
            Clients = Filters.Given(filter.ClientId) is { } clientId ? [clientId] : null,
            Names = filter.Provider is { } provider
                ? [.. ScopesOf(registry, provider).Where(name => scopes?.Contains(name) ?? true)]
                : scopes,
            Organization = filter.Consumer?.Value,
            Share = ShareOf(registry, caller),
        };
        await flusher.FlushAsync(cancel);
        var grouping = by switch
        {
            UsageGrouping.Client => CounterGrouping.Client,
            UsageGrouping.Consumer => CounterGrouping.Organization,
            _ => CounterGrouping.Name,
        };
        var sums =
            first is null || grouping == CounterGrouping.Name
                ? await counters.SumAsync(query, grouping, cancel)
                : await counters.SumFirstAsync(query, grouping, first, cancel);
        var views = sums.ConvertAll(sum => new UsageView(IdOf(registry, by, sum), Name: null, sum.Count, sum.LastAt));
        return by == UsageGrouping.Provider ? [.. views.GroupBy(view => view.Id).Select(AddUp)] : views;
    }

    /// <summary>For the few that are shown, since there may be a sum for each of 100,000 clients.</summary>
    public UsageView Named(Caller caller, UsageGrouping by, UsageView sum) =>
        sum with
        {
            Name = NameOf(store.Current, caller, by, sum.Id),
        };

    /// <returns>A point for every hour or day of the window, the quiet ones too.</returns>
    public async Task<Result<List<TimelinePointView>, Problem>> TimelineAsync(
        Caller caller,
        TimelineFilter filter,
        CancellationToken cancel
    )
    {
        if (Permissions.Demand(store.Current, caller, Filters.Managers) is { } forbidden)
        {
            return forbidden;
        }

        if (TimeWindow.Recent(filter.From, filter.To, time.GetUtcNow()).Failed(out var window, out var fault))
        {
            return fault;
        }

        if (!caller.IsOperator && filter.Organization is { } other && other != caller.Organization)
        {
            return Problem.NotFound("You can see your own organisation's timeline only. Leave orgno out.");
        }

        var step = Filters.Given(filter.Interval) switch
        {
            "hour" => TimeSpan.TicksPerHour,
            "day" or null => TimeSpan.TicksPerDay,
            _ => 0,
        };
        if (step == 0)
        {
            return Problem.Invalid("interval", "Give hour or day.");
        }

        var start = window.From.AddTicks(-(window.From.Ticks % step));
        var points = ((window.Before - start).Ticks + step - 1) / step;
        if (points > MostPoints)
        {
            return Problem.Invalid(
                "from",
                $"That makes {points} points, and the most is {MostPoints}. "
                    + "Choose a shorter window or a longer interval."
            );
        }

        await flusher.FlushAsync(cancel);
        var timelineOwner = caller.IsOperator ? filter.Organization?.Value : caller.Organization.Value;
        var query = new CounterQuery(Counter.Issued)
        {
            From = start,
            Before = window.Before,
            Names = [""],
            Organization = timelineOwner ?? "",
        };
        var (issued, refused) = (await CountAsync(query), await CountAsync(query with { Kind = Counter.Refused }));
        return Enumerable
            .Range(0, (int)points)
            .Select(point => new TimelinePointView(
                start.AddTicks(point * step),
                issued[point].Sum(),
                refused[point].Sum()
            ))
            .ToList();

        async Task<ILookup<long, long>> CountAsync(CounterQuery kind) =>
            (await counters.ReadAsync(kind, cancel)).ToLookup(
                row => (row.Period - start).Ticks / step,
                row => row.Count
            );
    }

    /// <summary>For the whole server, and so for the operator alone.</summary>
    public async Task<Result<List<FeatureUsageView>, Problem>> FeaturesAsync(
        Caller caller,
        WindowFilter filter,
        CancellationToken cancel
    )
    {
        if (Permissions.Demand(store.Current, caller, AdminRights.Operator) is { } forbidden)
        {
            return forbidden;
        }

        if (TimeWindow.Recent(filter.From, filter.To, time.GetUtcNow()).Failed(out var window, out var fault))
        {
            return fault;
        }

        await flusher.FlushAsync(cancel);
        var used = (
            await counters.SumAsync(
                new(Counter.Feature) { From = window.From.Date, Before = window.Before },
                CounterGrouping.Name,
                cancel
            )
        ).ToDictionary(sum => sum.Name);
        return CountedFeatures
            .All.Select(RegistryJson.NameOf)
            .Select(name => new FeatureUsageView(
                name,
                used.GetValueOrDefault(name)?.Count ?? 0,
                used.GetValueOrDefault(name)?.LastAt
            ))
            .ToList();
    }

    /// <summary>
    /// Live access that is at least <paramref name="days"/> old, and for whose scope and consumer no token was issued
    /// in that time.
    /// </summary>
    public async Task<Result<List<UnusedAccessView>, Problem>> UnusedAccessAsync(
        Caller caller,
        int days,
        CancellationToken cancel
    )
    {
        var (registry, now) = (store.Current, time.GetUtcNow());
        if (Permissions.Demand(registry, caller, Filters.Managers) is { } forbidden)
        {
            return forbidden;
        }

        if (FieldRules.Range("days", days, 1, 3650) is { } fault)
        {
            return fault;
        }

        bool MaySee(AccessGrant row) =>
            row.ConsumerOrgno == caller.Organization || Permissions.Grants(registry, caller, row.Scope);

        var cutoff = now.AddDays(-days);
        var rows = registry.Access.Where(row => row.IsLive(now) && row.CreatedAt <= cutoff && MaySee(row)).ToList();
        await flusher.FlushAsync(cancel);
        var sums = await counters.SumAsync(
            new(Counter.ScopeTotal) { Names = [.. rows.Select(row => row.Scope.Value).Distinct()] },
            CounterGrouping.NameAndOrganization,
            cancel
        );
        var lastUses = sums.ToDictionary(sum => (sum.Name, sum.Organization), sum => (DateTimeOffset?)sum.LastAt);
        return rows.Select(row => new UnusedAccessView(
                row.Scope,
                row.ConsumerOrgno,
                registry.Organizations.Find(row.ConsumerOrgno.Value)?.Name,
                row.Audience,
                row.CreatedAt,
                lastUses.GetValueOrDefault((row.Scope.Value, row.ConsumerOrgno.Value))
            ))
            .Where(access => !(access.LastUsedAt > cutoff))
            .ToList();
    }

    private static UsageView AddUp(IGrouping<string, UsageView> same) =>
        new(same.Key, Name: null, same.Sum(sum => sum.Count), same.Max(sum => sum.LastUsedAt));

    private static IEnumerable<string> ScopesOf(Registry registry, OrganizationId provider) =>
        (registry.Organizations.Find(provider.Value)?.Prefixes ?? [])
            .SelectMany(prefix => registry.Scopes.StartingWith(prefix + ":"))
            .Select(scope => scope.Name.Value);

    private static CounterShare? ShareOf(Registry registry, Caller caller)
    {
        if (caller.IsOperator)
        {
            return null;
        }

        // The use of the administrative scopes is the operator's to see, and not every client's of its organisation.
        var scopes = caller.Organization == OrganizationId.Operator ? [] : ScopesOf(registry, caller.Organization);
        var clients = registry.Clients.Lookup(Client.ByOwner(caller.Organization)).Select(client => client.ClientId);
        return new(caller.Organization.Value, [.. scopes], [.. clients]);
    }

    private static string IdOf(Registry registry, UsageGrouping by, CounterSum sum) =>
        by switch
        {
            UsageGrouping.Client => sum.ClientId,
            UsageGrouping.Consumer => sum.Organization,
            UsageGrouping.Scope => sum.Name,

            // A prefix that nobody holds any longer stands for its former provider.
            _ => registry.OwnerOf(ScopeName.Parse(sum.Name))?.Value ?? ScopeName.Parse(sum.Name).Prefix,
        };

    private static string? NameOf(Registry registry, Caller caller, UsageGrouping by, string id) =>
        by switch
        {
            UsageGrouping.Scope => null,
            UsageGrouping.Client => NameOfClient(registry, caller, id),
            _ => registry.Organizations.Find(id)?.Name,
        };

    private static string? NameOfClient(Registry registry, Caller caller, string id)
    {
        if (registry.Clients.Find(id) is not { } client)
        {
            return null;
        }

        var maySee = caller.IsOperator || client.Owner == caller.Organization;
        return maySee ? client.ClientName : null;
    }
}
