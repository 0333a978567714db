using System.Text.Json;

namespace AuthServer.Core.Decisions;

/// <summary>One request on its way through the steps, and what they have found so far.</summary>
internal sealed class Inquiry(Registry registry, Client client, DecisionRequest request, DateTimeOffset now)
{
    private (Scope? Scope, List<Delegation> Counting) _lastDelegations;

    public Registry Registry { get; } = registry;

    public Client Client { get; } = client;

    public DecisionRequest Request { get; } = request;

    public DateTimeOffset Now { get; } = now;

    public ISubjectRules Subject { get; } = request.Person is null ? SystemSubject.Rules : PersonSubject.Rules;

    public List<Step> Passed { get; } = new(9);

    public List<string> ProtocolScopes { get; } = [.. request.Scopes.Where(Model.ProtocolScopes.Contains).Distinct()];

    /// <summary>From step 1: the APIs' scopes.</summary>
    public List<Scope> Scopes { get; set; } = [];

    /// <summary>From step 3.</summary>
    public OrganizationId Consumer { get; set; }

    public bool IsDelegated => Client.Owner != Consumer;

    /// <summary>From step 4: the audience that was asked for, if one was.</summary>
    public string? Resource { get; set; }

    /// <summary>From step 4.</summary>
    public List<string> Audiences { get; set; } = [];

    /// <summary>From step 7.</summary>
    public List<Mandate> Mandates { get; } = [];

    /// <summary>
    /// What the server wrote into the earlier token. An access token's claim is the provider's instead if a scope
    /// writes one: a token from before that has ended, like any that carries a claim which has changed.
    /// </summary>
    public TokenDetails? EarlierDetails
    {
        get
        {
            var isFromAccessToken = Request.KeepsEarlierDetails || Request.ExchangedBy is not null;
            var isProviders = isFromAccessToken && Scopes.Exists(scope => scope.WritesOwnDetails);
            return isProviders ? TokenDetails.Read(null) : Request.EarlierDetails;
        }
    }

    /// <summary>From steps 4 and 7.</summary>
    public LimitingRows Limiting => field ??= new(this);

    /// <summary>From step 7.</summary>
    public SystemUser? SystemUser { get; set; }

    /// <summary>From step 8: what the token may reach. Empty if it has no limits.</summary>
    public IReadOnlyList<JsonElement> Limits { get; set; } = [];

    /// <summary>When the first of the access rows and mandates that the token rests on ends.</summary>
    public DateTimeOffset RestsUntil { get; private set; } = DateTimeOffset.MaxValue;

    /// <summary>From step 8.</summary>
    public TokenShape? Token { get; set; }

    /// <summary>From step 9.</summary>
    public Grant? Grant { get; set; }

    /// <summary>See <see cref="DelegationRules.Counting"/>. Steps 6 and 7 both ask, and share the list.</summary>
    public List<Delegation> DelegationsOf(Scope scope)
    {
        if (!ReferenceEquals(_lastDelegations.Scope, scope))
        {
            _lastDelegations = (scope, DelegationRules.Counting(Registry, Client.Owner, Consumer, scope, Now));
        }

        return _lastDelegations.Counting;
    }

    public void Pass(int step, string detail) => Passed.Add(new(step, true, detail));

    public void RestOn(Mandate mandate)
    {
        Mandates.Add(mandate);
        EndBy(mandate.ExpiresAt);
    }

    public void EndBy(DateTimeOffset? end)
    {
        if (end < RestsUntil)
        {
            RestsUntil = end.Value;
        }
    }

    /// <summary>Whether something that was made at <paramref name="made"/> can be a ground for this token.</summary>
    public bool MayRestOn(Moment made) => Request.Granted is not { } granted || granted.Follows(made);

    public bool IsEndedBy(Moment? revocation) => Request.Granted is { } granted && granted.Precedes(revocation);

    public bool HasLost(IRevocableRow row) =>
        Request.Granted is { } granted && row.History?.WasTakenFrom(granted) == true;

    public string AudienceOf(Scope scope) => Resource ?? Audience.ImpliedBy(scope.Name.Prefix);

    /// <summary>
    /// A provider may pass a token on between its own APIs by an exchange. That needs no consent of its own, unless the
    /// provider is also the supplier.
    /// </summary>
    public bool IsAudienceWithin(ConsentTerms terms, Scope scope)
    {
        var isPassedOnByProvider =
            Request.ExchangedBy is { } holder && holder == Registry.OwnerOf(scope.Name) && holder != Client.Owner;
        return isPassedOnByProvider || terms.Covers(scope, AudienceOf(scope));
    }
}
