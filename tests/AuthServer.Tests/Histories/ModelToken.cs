using System.Text.Json;
using AuthServer.Core.Decisions;
using AuthServer.Core.Operations;
using AuthServer.Platform;
using AuthServer.Tokens;

namespace AuthServer.Tests.Histories;

/// <summary>What a client asks for.</summary>
internal sealed record Wish(ClientEntry Client, OrganizationId Consumer, string Scope, string Resource, string Person)
{
    public DecisionRequest Request =>
        new()
        {
            ClientId = Client.ClientId,
            Credential = new(CredentialStrength.Secret),
            GrantType = Person is null ? GrantTypes.ClientCredentials : GrantTypes.AuthorizationCode,
            Scopes = [Scope],
            Resources = Resource is null ? [] : [Resource],
            ConsumerOrg = Consumer,
            Person = Person is null ? null : new(Person, Mfa: true),
            NonExpiring = Person is null,
        };

    public override string ToString() => $"{Client.ClientId} for {Consumer} {Person}: {Scope} {Resource}";
}

/// <summary>
/// A token as the server writes it, and as the server judges it later. Its expiry is left out of that, so that a token
/// which ought to be dead cannot hide behind it.
/// </summary>
internal sealed class ModelToken
{
    private static readonly TokenDefaults Defaults = new();

    private IssuedToken _access;
    private DecisionRequest _refresh;
    private List<Ground[]> _holders;
    private List<Ground[]> _needs;

    public string Kind { get; private init; }
    public Wish Wish { get; private init; }
    public int Step { get; set; }

    /// <summary>The grounds of a need that none of them meets any more, by the model's account.</summary>
    public Ground[] Lost => _needs.Find(need => Array.TrueForAll(need, ground => ground.Ended));

    /// <summary>Once the lists have dropped it, it may have been swept away.</summary>
    public bool WasDroppedFromLists { get; set; }

    public bool CanBeExchanged => _access is { ExchangedFrom.Length: < 2 };

    public static ModelToken Issue(
        Wish wish,
        bool refresh,
        Registry registry,
        DateTimeOffset now,
        Ledger ledger,
        Issuer issuer
    )
    {
        if (AccessDecision.Decide(registry, wish.Request, now).Grant is not { } grant)
        {
            return null;
        }

        var terms = new RefreshTerms([wish.Scope], wish.Consumer)
        {
            Resource = grant.Resource,
            StartedAt = now,
            StartedIn = grant.Decided.Sequence,
        };
        return new()
        {
            Kind = $"{(wish.Person is null ? "machine" : "person's")} {(refresh ? "refresh" : "access")}",
            Wish = wish,
            _access = refresh ? null : Write(PlanFor(grant, wish), issuer, now),
            _refresh = refresh ? terms.Question(grant.Client, Defaults) with { Person = wish.Request.Person } : null,
            _holders = ledger.NeedsOfHolder(wish.Client.ClientId, Cast.OwnerOf(wish.Client), wish.Consumer),
            _needs = ledger.NeedsOf(wish, carriesRole: !refresh),
        };
    }

    /// <summary>The checks of the exchange grant, for a client whose policy allows it.</summary>
    public ModelToken Exchange(
        ClientEntry caller,
        string target,
        Registry registry,
        DateTimeOffset now,
        Ledger ledger,
        Issuer issuer
    )
    {
        var admitted = ClientRules.Admit(registry, caller.ClientId, new(CredentialStrength.Secret), address: null);
        var question = _access.Question(Defaults) with { Resources = [target], NonExpiring = false, Granted = null };
        if (
            admitted.Error is not null
            || !IsAccepted(registry, now)
            || AccessDecision.Decide(registry, question, now).Grant is not { } grant
        )
        {
            return null;
        }

        var owner = Cast.OwnerOf(caller);
        if (SupplierRules.CheckActor(registry, grant.Consumer, owner, grant.Decided, now) is not null)
        {
            return null;
        }

        var actor = new JsonObject { ["sub"] = owner.Value, ["client_id"] = caller.ClientId };
        if (_access.Claims.TryGetProperty("act", out var earlier))
        {
            actor["act"] = JsonObject.Create(earlier);
        }

        var plan = PlanFor(grant, Wish) with { ClientId = caller.ClientId, Actor = actor };
        plan.Claims["origin_client_id"] = _access.OriginClientId;
        plan.Claims["exchanged_from"] = JsonSerializer.SerializeToNode(_access.ExchangedFrom.Append(_access.Id));
        var wish = Wish with { Resource = target };
        List<Ground[]> holders = [.. _holders, .. ledger.NeedsOfHolder(caller.ClientId, owner, wish.Consumer)];
        return new()
        {
            Kind = "exchanged",
            Wish = wish,
            _access = Write(plan, issuer, now),
            _holders = holders,
            _needs = [.. holders, .. ledger.NeedsOf(wish, carriesRole: true)],
        };
    }

    public bool IsAccepted(Registry registry, DateTimeOffset now)
    {
        if (_access is not null)
        {
            return _access.FindHolderFault(registry, now) is null
                && _access.FindWithdrawal(registry, Defaults, now) is null;
        }

        return AccessDecision.Decide(registry, _refresh, now).Grant?.Client.HasRevoked(_refresh.Granted.Value) == false;
    }

    public bool IsDroppedFromLists(Registry registry) =>
        _access?.HasEnded(registry) ?? TokenEnding.HasFamilyEnded(registry, _refresh);

    public override string ToString() => $"the {Kind} token of step {Step} ({Wish})";

    private static TokenPlan PlanFor(Grant grant, Wish wish)
    {
        var plan = TokenPlan.For(grant, "client_secret_basic", default) with { Claims = [] };
        if (wish.Person is null)
        {
            return plan;
        }

        return plan with
        {
            Subject = wish.Person,
            Claims = new() { ["auth_time"] = 1, ["amr"] = new JsonArray("mfa") },
        };
    }

    private static IssuedToken Write(TokenPlan plan, Issuer issuer, DateTimeOffset now)
    {
        using var claims = JsonBuffer.Borrow();
        AccessTokenClaims.Write(claims.Writer, plan, issuer, TokenIds.New(now), now);
        return new(JsonElement.Parse(claims.Written));
    }
}
