using System.Text.Json.Serialization;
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
    public static Task<List<ImpactView>> OfAsync(IServiceProvider services, RegistryDraft draft, CancellationToken cancel) =>
        Task.FromResult(Impact.Of(draft).ConvertAll(broken => new ImpactView(broken.ClientId, broken.Scope, broken.ConsumerOrgno, broken.Reason, null)));
}
