using AuthServer.Activity;
using AuthServer.AdminConsole;
using Microsoft.AspNetCore.Mvc;

namespace AuthServer.Pages.Admin;

public sealed class UsageModel : ConsolePage
{
    public static string[] Windows { get; } = ["7", "30", "90", "365"];

    public string Days => Windows.FirstOrDefault(days => days == Asked("days")) ?? "30";

    public string By => Asked("by") is "provider" or "consumer" or "client" or "unused" ? Asked("by")! : "scope";

    public List<TimelinePointView> Timeline { get; private set; } = [];

    public List<UsageView> Sums { get; private set; } = [];

    public List<UnusedAccessView> Unused { get; private set; } = [];

    public async Task<IActionResult> OnGetAsync(CancellationToken cancel)
    {
        var (reports, from) = (Service<UsageReports>(), $"{Now.AddDays(1 - int.Parse(Days, null)):yyyy-MM-dd}");
        var problem = Take(await reports.TimelineAsync(Caller, new() { From = from, Interval = "day" }, cancel), found => Timeline = found) ?? (By == "unused"
            ? Take(await reports.UnusedAccessAsync(Caller, UsageReports.UnusedAfterDays, cancel), found => Unused = found)
            : Take(await reports.SumAsync(Caller, Enum.Parse<UsageGrouping>(By, ignoreCase: true), new() { From = from }, cancel), found => Sums = [.. found.OrderByDescending(sum => sum.Count)]));
        return problem is null ? Page() : Refuse(problem);
    }
}
