using AuthServer.Admin;
using AuthServer.Storage.Activity;
using Microsoft.AspNetCore.Mvc;

namespace AuthServer.AdminConsole.Pages;

public sealed class UsageModel : ConsolePage
{
    public static string[] Windows { get; } = ["7", "30", "90", "365"];

    public static (string By, string Name)[] Tabs { get; } =
    [
        ("scope", Phrase("By scope")),
        ("provider", Phrase("By provider")),
        ("consumer", Phrase("By consumer")),
        ("client", Phrase("By client")),
        ("unused", Phrase("Unused for 90 days")),
    ];

    public string Days => Windows.FirstOrDefault(days => days == Asked("days")) ?? "30";

    public string By => Asked("by") is "provider" or "consumer" or "client" or "unused" ? Asked("by")! : "scope";

    public List<TimelinePointView> Timeline { get; private set; } = [];

    public Listing<UsageView> Sums { get; private set; } = new([], null);

    public long HighestCount { get; private set; }

    public List<UnusedAccessView> Unused { get; private set; } = [];

    public async Task<IActionResult> OnGetAsync(CancellationToken cancel)
    {
        var (reports, days) = (Service<UsageReports>(), int.Parse(Days, null));
        var from = $"{Now.AddDays(1 - days):yyyy-MM-dd}";
        var (providerFault, consumerFault) = (
            AskedOrganization("provider_orgno", out var provider),
            AskedOrganization("consumer_orgno", out var consumer)
        );
        var filter = new UsageFilter
        {
            From = from,
            Provider = provider,
            Consumer = consumer,
            Scope = Asked("scope"),
            ClientId = Asked("client_id"),
        };
        var timeline = await DailyTokens.ReadAsync(reports, Caller, days, Now, cancel);
        if (Take(timeline, found => Timeline = found) is { } refused)
        {
            return Refuse(refused);
        }

        if ((providerFault ?? consumerFault) is { } fault)
        {
            return Refuse(fault);
        }

        return await LoadTableAsync(reports, filter, cancel) is { } problem ? Refuse(problem) : Page();
    }

    private async Task<Problem?> LoadTableAsync(UsageReports reports, UsageFilter filter, CancellationToken cancel)
    {
        if (By == "unused")
        {
            var unused = await reports.UnusedAccessAsync(Caller, UsageReports.UnusedAfterDays, cancel);
            return Take(unused, found => Unused = found.FindAll(access => Matches(access, filter)));
        }

        var by = Enum.Parse<UsageGrouping>(By, ignoreCase: true);
        UsageView Named(UsageView sum)
        {
            if (by == UsageGrouping.Client)
            {
                NoteRecordOf(sum.Id, sum.LastUsedAt);
            }

            return reports.Named(Caller, by, sum);
        }

        // A search is by name too, which the database does not have.
        var first = AskedAny("q") ? null : new FirstSums(Listing.NeededByPosition(this), MostFirst: true);
        return Take(await reports.SumAsync(Caller, by, filter, first, cancel), sums => KeepPage(sums, Named));
    }

    private void KeepPage(List<UsageView> sums, Func<UsageView, UsageView> named)
    {
        var found = AskedAny("q") ? sums.FindAll(sum => Finds(sum.Id, NameOf(named(sum)))) : sums;
        var mostUsedFirst = found.OrderByDescending(sum => sum.Count).ThenBy(sum => sum.Id, StringComparer.Ordinal);
        var page = Listing.ByPosition(this, mostUsedFirst);
        Sums = new([.. page.Select(named)], page.Next);
        HighestCount = found.Select(sum => sum.Count).DefaultIfEmpty().Max();
    }

    private bool Matches(UnusedAccessView access, UsageFilter filter) =>
        Finds(access.Scope.Value, access.ConsumerOrgno.Value, access.ConsumerName)
        && (filter.Scope is null || filter.Scope == access.Scope.Value)
        && (filter.Consumer is null || filter.Consumer == access.ConsumerOrgno)
        && (filter.Provider is null || filter.Provider == Registry.OwnerOf(access.Scope));

    // A client in these sums has got a token for the caller, for its scope, or as its own.
    private string? NameOf(UsageView sum) => By == "client" ? NameOfClient(sum.Id) : sum.Name;
}
