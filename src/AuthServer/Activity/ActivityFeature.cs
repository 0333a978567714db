using AuthServer.AdminApi;
using AuthServer.Protocol;
using AuthServer.Storage.Activity;
using static OpenIddict.Server.OpenIddictServerEvents;

namespace AuthServer.Activity;

internal sealed class ActivityFeature : Feature
{
    // After the replay check: an assertion that someone else sends again is no use of the key.
    private const int AfterReplay = Stage.Replay + 500;

    public override void AddServices(IServiceCollection services, ServerContext server)
    {
        services.AddSingleton<CounterWriter>().AddSingleton<CounterStore>().AddSingleton<RefusalStore>();
        services.AddSingleton<UsageRecorder>().AddSingleton<IProtocolObserver>(provider => provider.GetRequiredService<UsageRecorder>());
        services.AddSingleton<RefusalRecorder>().AddSingleton<IProtocolObserver>(provider => provider.GetRequiredService<RefusalRecorder>());
        services.AddSingleton<ActivityFlusher>().AddHostedService(provider => provider.GetRequiredService<ActivityFlusher>());
        services.AddSingleton<Retention>().AddHostedService(provider => provider.GetRequiredService<Retention>());
        services.AddSingleton<UsageLookup>().AddSingleton<UsageReports>().AddSingleton<RefusalLog>();
    }

    public override void ConfigureProtocol(OpenIddictServerBuilder protocol, ServerContext server)
    {
        protocol.On<ValidateTokenRequestContext>().At(AfterReplay).Run<CountAuthentication>();
        protocol.On<ValidateIntrospectionRequestContext>().At(AfterReplay).Run<CountAuthentication>();
        protocol.On<ValidateRevocationRequestContext>().At(AfterReplay).Run<CountAuthentication>();
        protocol.On<ValidatePushedAuthorizationRequestContext>().At(AfterReplay).Run<CountAuthentication>();
    }

    public override void MapAdmin(RouteGroupBuilder api)
    {
        api.MapGet("/refusals", ListRefusals).Allow(AdminRights.Self).WithTags("Audit")
            .WithSummary("List the recent refusals that you are party to, the newest first").Produces<RefusalView[]>();

        var usage = api.MapGroup("/usage").Allow(Filters.Managers).WithTags("Usage");
        foreach (var by in Enum.GetValues<UsageGrouping>())
        {
            usage.MapGet($"/{RegistryJson.NameOf(by)}s", (AdminContext admin, UsageReports reports, [AsParameters] UsageFilter filter, [AsParameters] SliceRequest page) => Sum(admin, reports, by, filter, page))
                .WithSummary($"Count tokens per {RegistryJson.NameOf(by)}").Produces<UsageView[]>();
        }

        usage.MapGet("/timeline", Timeline).WithSummary("Count tokens issued and refused over time").Produces<TimelinePointView[]>();
        usage.MapGet("/unused", ListUnused).WithSummary("List access that has not been used for 90 days").Produces<UnusedAccessView[]>();
    }

    private static async Task<IResult> ListRefusals(AdminContext admin, RefusalLog log, [AsParameters] RefusalFilter filter, [AsParameters] SliceRequest page) =>
        (await log.FindAsync(admin.Caller, filter, page, admin.Http.RequestAborted)).AnswerPage(admin.Http);

    private static async Task<IResult> Sum(AdminContext admin, UsageReports reports, UsageGrouping by, UsageFilter filter, SliceRequest page) =>
        (await reports.SumAsync(admin.Caller, by, filter, admin.Http.RequestAborted)).Failed(out var sums, out var problem)
            ? AdminContext.Answer(problem)
            : page.InKeyOrder(sums, sum => sum.Id).AnswerPage(admin.Http);

    private static async Task<IResult> Timeline(AdminContext admin, UsageReports reports, [AsParameters] TimelineFilter filter) =>
        (await reports.TimelineAsync(admin.Caller, filter, admin.Http.RequestAborted)).Answer();

    private static async Task<IResult> ListUnused(AdminContext admin, UsageReports reports, [AsParameters] SliceRequest page, int days = UsageReports.UnusedAfterDays) =>
        (await reports.UnusedAccessAsync(admin.Caller, days, admin.Http.RequestAborted)).Failed(out var rows, out var problem)
            ? AdminContext.Answer(problem)
            : page.InKeyOrder(rows, row => row.Key).AnswerPage(admin.Http);
}
