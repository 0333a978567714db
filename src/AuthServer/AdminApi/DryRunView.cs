using System.Text.Json.Serialization;
using AuthServer.Activity;
using AuthServer.Core.Operations;
using AuthServer.Core.Operations.Documents;

namespace AuthServer.AdminApi;

/// <summary>What a write would do.</summary>
public sealed record DryRunView(bool DryRun, IReadOnlyList<PlannedChange> Changes, IReadOnlyList<ImpactView> Impact)
{
    public static async Task<DryRunView> OfAsync(HttpContext http, RegistryDraft draft) =>
        new(true, [.. draft.Changes.Select(change => PlannedChange.Of(change))], await ImpactView.OfAsync(http.RequestServices, draft, http.RequestAborted));
}

/// <param name="LastUsedAt">When the client last got a token for the scope and the consumer. Null if it never has.</param>
public sealed record ImpactView(string ClientId, ScopeName Scope, OrganizationId ConsumerOrgno, string Reason, [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] DateTimeOffset? LastUsedAt)
{
    public static async Task<List<ImpactView>> OfAsync(IServiceProvider services, RegistryDraft draft, CancellationToken cancel)
    {
        var impact = Impact.Of(draft);
        var uses = (await services.GetRequiredService<UsageLookup>().LastUsesAsync(impact.Select(broken => broken.ClientId), cancel))
            .ToLookup(use => (use.ClientId, use.Scope, use.Consumer), use => (DateTimeOffset?)use.At);
        return impact.ConvertAll(broken =>
            new ImpactView(broken.ClientId, broken.Scope, broken.ConsumerOrgno, broken.Reason, uses[(broken.ClientId, broken.Scope, broken.ConsumerOrgno)].Max()));
    }
}
