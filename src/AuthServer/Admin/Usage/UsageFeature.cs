using AuthServer.Storage.Activity;

namespace AuthServer.Admin;

internal sealed class UsageFeature : AdminFeature
{
    public override void AddServices(IServiceCollection services, ServerContext server) =>
        services
            .AddSingleton<OptionalUsage>()
            .AddSingleton<UsageLookup>()
            .AddSingleton<ClientDealings>()
            .AddSingleton<UsageReports>()
            .AddSingleton<RefusalLog>();

    public override void MapAdmin(RouteGroupBuilder api)
    {
        api.MapGet("/refusals", ListRefusals)
            .Allow(AdminRights.Self)
            .WithTags("Audit")
            .WithSummary("List the recent refusals that you are party to, the newest first")
            .Produces<RefusalView[]>();

        var usage = api.MapGroup("/usage").Allow(Filters.Managers).WithTags("Usage");
        foreach (var by in Enum.GetValues<UsageGrouping>())
        {
            usage
                .MapGet(
                    $"/{RegistryJson.NameOf(by)}s",
                    (
                        AdminContext admin,
                        UsageReports reports,
                        [AsParameters] UsageFilter filter,
                        [AsParameters] SliceRequest page
                    ) => Sum(admin, reports, by, filter, page)
                )
                .WithSummary($"Count tokens per {RegistryJson.NameOf(by)}")
                .Produces<UsageView[]>();
        }

        usage
            .MapGet("/timeline", Timeline)
            .WithSummary("Count tokens issued and refused over time")
            .Produces<TimelinePointView[]>();
        usage
            .MapGet("/unused", ListUnused)
            .WithSummary("List access that has not been used for 90 days")
            .Produces<UnusedAccessView[]>();
    }

    private static async Task<IResult> ListRefusals(
        AdminContext admin,
        RefusalLog log,
        [AsParameters] RefusalFilter filter,
        [AsParameters] SliceRequest page
    ) => (await log.FindAsync(admin.Caller, filter, page, admin.Http.RequestAborted)).AnswerPage(admin.Http);

    private static async Task<IResult> Sum(
        AdminContext admin,
        UsageReports reports,
        UsageGrouping by,
        UsageFilter filter,
        SliceRequest page
    )
    {
        if (page.FindFault() is { } fault)
        {
            return AdminContext.Answer(fault);
        }

        // An id is printable ASCII. Around other text, the databases do not agree on the order.
        var isAfterAnId = !page.After.AsSpan().ContainsAnyExceptInRange('!', '~');
        var first = isAfterAnId ? new FirstSums(page.Size + 1, page.After) : null;
        var summed = await reports.SumAsync(admin.Caller, by, filter, first, admin.Http.RequestAborted);
        if (summed.Failed(out var sums, out var problem))
        {
            return AdminContext.Answer(problem);
        }

        if (page.InKeyOrder(sums, sum => sum.Id).Failed(out var slice, out problem))
        {
            return AdminContext.Answer(problem);
        }

        Result<Slice<UsageView>, Problem> named = slice with
        {
            Items = [.. slice.Items.Select(sum => reports.Named(admin.Caller, by, sum))],
        };
        return named.AnswerPage(admin.Http);
    }

    private static async Task<IResult> Timeline(
        AdminContext admin,
        UsageReports reports,
        [AsParameters] TimelineFilter filter
    ) => (await reports.TimelineAsync(admin.Caller, filter, admin.Http.RequestAborted)).Answer();

    private static async Task<IResult> ListUnused(
        AdminContext admin,
        UsageReports reports,
        [AsParameters] SliceRequest page,
        int days = UsageReports.UnusedAfterDays
    ) =>
        (await reports.UnusedAccessAsync(admin.Caller, days, admin.Http.RequestAborted)).Failed(
            out var rows,
            out var problem
        )
            ? AdminContext.Answer(problem)
            : page.InKeyOrder(rows, row => row.Key).AnswerPage(admin.Http);
}
