using static AuthServer.Core.Decisions.PersonReasons;

namespace AuthServer.Core.Decisions;

/// <summary>Who can put a refusal right by consenting. Ordered from the hardest to put right.</summary>
internal enum Cure
{
    None,
    AdministratorConsents,
    PersonConsents,
}

/// <summary>
/// Steps 6 and 7 for a person: the organisation's word, or else their own where the scope and the organisation allow
/// that.
/// </summary>
internal sealed class ConsentRules
{
    private readonly Inquiry _inquiry;

    private readonly Consent? _organizations;
    private readonly Consent? _own;

    public ConsentRules(Inquiry inquiry)
    {
        _inquiry = inquiry;

        _organizations = Consent.Find(Registry, Consumer, inquiry.Client, personId: null);
        _own = Consent.Find(Registry, Consumer, inquiry.Client, inquiry.Request.Person!.Id);
    }

    private Registry Registry => _inquiry.Registry;

    private OrganizationId Consumer => _inquiry.Consumer;

    private OrganizationId Supplier => _inquiry.Client.Owner;

    public static Cure CureFor(Refusal refusal)
    {
        if (refusal.Reason == ConsentRequired)
        {
            return Cure.PersonConsents;
        }

        var needsAdministrator =
            refusal.Reason == AdminConsentRequired || refusal.Reason == DecisionReasons.DelegatedToOtherClient;
        return needsAdministrator ? Cure.AdministratorConsents : Cure.None;
    }

    public Refusal? FindMandates()
    {
        if (_inquiry.IsEndedBy(_own?.LastRevoked) || _inquiry.IsEndedBy(_organizations?.LastRevoked))
        {
            return ConsentRequired.Because($"The consent has been revoked. {ConsentRequired.Fix}");
        }

        // The hardest to put right is the one to tell, or the person would consent in vain.
        var found = _inquiry.Scopes.Select(ForApi).Concat(_inquiry.ProtocolScopes.Select(ForSignIn)).ToList();
        if (found.Select(each => each.Error).OfType<Refusal>().MinBy(CureFor) is { } refusal)
        {
            return refusal;
        }

        found.ForEach(each => _inquiry.RestOn(each.Value));
        _inquiry.Pass(7, "The organisation or the person has consented to each scope.");
        return null;
    }

    private Result<Mandate, Refusal> ForApi(Scope scope)
    {
        // A supplier's own declaration is nobody's consent.
        var given = _inquiry.DelegationsOf(scope).FindAll(row => row.Source != DelegationSource.Supplier);
        if (DelegationRules.CheckNotBoundElsewhere(_inquiry, scope, given) is { } boundElsewhere)
        {
            return boundElsewhere;
        }

        // Also where a member's own consent is what counts: that must not lift what the organisation has said.
        if (DelegationRules.CheckNotOnlyForOtherAudiences(_inquiry, scope, given) is { } otherAudience)
        {
            return otherAudience;
        }

        _inquiry.Limiting.NoteDelegations(scope);
        if (DelegationRules.Longest(given.Where(row => DelegationRules.Covers(_inquiry, scope, row))) is { } delegation)
        {
            return Mandate.Of(delegation);
        }

        if (!scope.DelegationSources.Contains(DelegationSource.Consumer))
        {
            return DelegationRules.RefuseForWantOfOne(_inquiry, scope);
        }

        if (scope.ConsentType == ConsentType.Admin)
        {
            return AdminConsentRequired.Because(
                $"'{scope.Name}' needs a live consent from an administrator of {Consumer}. {AdminConsentRequired.Fix}"
            );
        }

        if (HasRevokedDelegationOf(scope))
        {
            return RefuseMembersConsent();
        }

        var own = FromPerson(scope.Name.Value);
        var terms = _own?.Terms?.GetValueOrDefault(scope.Name.Value);
        if (own.Error is null && terms is not null && !_inquiry.IsAudienceWithin(terms, scope))
        {
            var audience = _inquiry.AudienceOf(scope);
            return ConsentRequired.Because(
                $"The consent to '{scope.Name}' does not cover '{audience}'. {ConsentRequired.Fix}"
            );
        }

        return own;
    }

    private Result<Mandate, Refusal> ForSignIn(string scope) =>
        Covers(_organizations, scope) ? Mandate.Of(_organizations!) : FromPerson(scope);

    private Result<Mandate, Refusal> FromPerson(string scope)
    {
        if (IsTurnedAway())
        {
            return RefuseMembersConsent();
        }

        if (!Covers(_own, scope))
        {
            return ConsentRequired.Because($"There is no live consent to '{scope}'. {ConsentRequired.Fix}");
        }

        return Mandate.Of(_own!);
    }

    /// <summary>It holds for every client of the supplier's, or the supplier could register another.</summary>
    private bool IsTurnedAway()
    {
        var administratorHasLetClientIn = _organizations is { RevokedAt: null };
        if (administratorHasLetClientIn)
        {
            return false;
        }

        var isRevokedByConsumer = RevokedSupplier.Find(Registry, Consumer, Supplier) is not null;
        var isRevokedByOperator = RevokedSupplier.Find(Registry, consumer: null, Supplier) is not null;
        return isRevokedByConsumer || isRevokedByOperator || HasRevokedAConsent();
    }

    private bool HasRevokedAConsent() =>
        Registry
            .All<Consent>()
            .Lookup(Consent.ByOrganization(Consumer))
            .Any(consent => consent.SupplierOrgno == Supplier && consent.RevokedAt is not null);

    /// <summary>
    /// A new delegation lets members consent again, but does not bring back what the revocation ended.
    /// </summary>
    private bool HasRevokedDelegationOf(Scope scope) =>
        Registry
            .Delegations.StartingWith($"{Consumer} {scope.Name} {Supplier} ")
            .Any(row => row.RevokedAt is not null || _inquiry.IsEndedBy(row.History?.Revoked));

    private Refusal RefuseMembersConsent() =>
        AdminConsentRequired.Because(
            $"{Consumer} has revoked what it gave {Supplier}, so a member's consent does not count. "
                + AdminConsentRequired.Fix
        );

    private bool Covers(Consent? consent, string scope) =>
        consent is not null
        && consent.IsLive(_inquiry.Now)
        && consent.Scopes.Contains(scope)
        && _inquiry.MayRestOn(consent.Created);
}
