using System.Text.Json;

namespace AuthServer.Core.Decisions;

/// <summary>
/// Whose limits count, of a consumer's access rows and of its delegations. A row without limits never lifts those of
/// another, not even by outlasting it. Of two with limits, the more particular one counts.
/// </summary>
internal sealed class LimitingRows(Inquiry inquiry)
{
    // Null for most tokens, which have no limits.
    private Dictionary<ScopeName, JsonElement>? _access;
    private Dictionary<ScopeName, JsonElement>? _delegations;

    /// <summary>The earlier token may have been outside the limits for a while, and must not come back.</summary>
    public bool HaveOutdatedToken { get; private set; }

    public bool IsEmpty => _access is null && _delegations is null && !HaveOutdatedToken;

    public JsonElement? OfAccess(Scope scope) => Find(_access, scope);

    public JsonElement? OfDelegation(Scope scope) => Find(_delegations, scope);

    public void NoteAccess(Scope scope)
    {
        var term = AccessGrant.WithLimits(inquiry.Consumer, scope.Name);
        if (inquiry.Registry.Access.FirstWith(term) is null)
        {
            return;
        }

        var ranked = inquiry
            .Registry.Access.Lookup(term)
            .Where(row => IsForApi(scope, row.Audience))
            .OrderBy(row => row.Audience is null)
            .ThenBy(row => row.Audience != inquiry.AudienceOf(scope));
        Note(ref _access, scope, [.. ranked]);
    }

    public void NoteDelegations(Scope scope)
    {
        var term = Delegation.WithLimits(inquiry.Consumer, scope.Name, inquiry.Client.Owner);
        if (inquiry.Registry.Delegations.FirstWith(term) is null)
        {
            return;
        }

        var ranked = inquiry
            .Registry.Delegations.Lookup(term)
            .Where(row => scope.DelegationSources.Contains(row.Source))
            .Where(row => DelegationRules.IsForClient(inquiry, row))
            .Where(row => IsForApi(scope, row.Audience))
            .OrderBy(row => row.Source)
            .ThenBy(row => row.ClientId is null)
            .ThenBy(row => row.Audience is null)
            .ThenBy(row => row.Audience != inquiry.AudienceOf(scope));
        Note(ref _delegations, scope, [.. ranked]);
    }

    private static JsonElement? Find(Dictionary<ScopeName, JsonElement>? noted, Scope scope) =>
        noted is not null && noted.TryGetValue(scope.Name, out var details) ? details : null;

    // An API takes other spellings of its audience too, so those must not get round its limits.
    private bool IsForApi(Scope scope, string? audience) =>
        audience is null || Audience.Fold(audience) == Audience.Fold(inquiry.AudienceOf(scope));

    private void Note(ref Dictionary<ScopeName, JsonElement>? noted, Scope scope, List<IRevocableRow> ranked)
    {
        HaveOutdatedToken |= ranked.Exists(row => inquiry.IsEndedBy(row.History?.LimitsRegained));
        if (Choose(ranked.FindAll(row => row.LimitsInForce() is not null)) is not { } limiting)
        {
            return;
        }

        HaveOutdatedToken |= !inquiry.MayRestOn(limiting.Created);
        if (limiting.IsLive(inquiry.Now))
        {
            // When it ends, other limits may take over.
            inquiry.EndBy(limiting.ExpiresAt);
        }

        noted ??= [];
        noted[scope.Name] = limiting.AuthorizationDetails!.Value;
    }

    /// <summary>The first that is live or, if all have expired, the one that held last.</summary>
    private IRevocableRow? Choose(List<IRevocableRow> limited) =>
        limited.Find(row => row.IsLive(inquiry.Now)) ?? limited.MaxBy(row => row.ExpiresAt);
}
