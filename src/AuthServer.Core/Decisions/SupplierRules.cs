using System.Net;
using static AuthServer.Core.Decisions.DecisionReasons;

namespace AuthServer.Core.Decisions;

/// <summary>Step 5: whether the client's owner acts for someone else, and whether it has been revoked.</summary>
public static class SupplierRules
{
    internal static Refusal? FindSupplier(Inquiry inquiry)
    {
        if (!inquiry.IsDelegated)
        {
            inquiry.Pass(5, "The consumer owns the client, so no delegation is needed.");
            return null;
        }

        var supplier = inquiry.Client.Owner;
        inquiry.Pass(5, $"The client's owner {supplier.Value} acts as supplier.");

        var revocation = RevokedSupplier.Find(inquiry.Registry, inquiry.Consumer, supplier);
        if (inquiry.IsEndedBy(revocation?.Revoked))
        {
            return inquiry.Subject.RevokedReason.Because(
                $"{inquiry.Consumer} has since revoked all that {supplier} held. Ask for a new token."
            );
        }

        return null;
    }

    /// <summary>
    /// For an organisation that holds the consumer's token by an exchange, and so needs no delegation of its own. Once
    /// revoked, by the consumer or the operator, it is out until the consumer delegates or consents to it again.
    /// </summary>
    public static Refusal? CheckActor(
        Registry registry,
        OrganizationId consumer,
        OrganizationId actor,
        Moment since,
        DateTimeOffset now
    )
    {
        var byConsumer = RevokedSupplier.Find(registry, consumer, actor);
        var byOperator = RevokedSupplier.Find(registry, consumer: null, actor);
        if (actor == consumer || (byConsumer is null && byOperator is null))
        {
            return null;
        }

        // A revocation ends every delegation, consent and system user, so one that is live is later than it.
        var hasDelegation = registry
            .Delegations.StartingWith($"{consumer} ")
            .Any(row => row.SupplierOrgno == actor && row.IsLive(now) && since.Follows(row.Created));
        var hasConsent = registry
            .All<Consent>()
            .Lookup(Consent.ByOrganization(consumer))
            .Any(consent => consent.SupplierOrgno == actor && consent.IsLive(now) && since.Follows(consent.Created));
        var hasSystemUser = registry
            .All<SystemUser>()
            .StartingWith($"{consumer} ")
            .Any(user => user.SupplierOrgno == actor && user.IsLive(now) && since.Follows(user.Created));
        if (hasDelegation || hasConsent || hasSystemUser)
        {
            return null;
        }

        return SupplierRevoked.Because(
            $"{actor} has been revoked as a supplier of {consumer}, and cannot act for it. {SupplierRevoked.Fix}"
        );
    }

    /// <summary>The consumer's conditions for a supplier's tokens with nobody signed in.</summary>
    public static Refusal? CheckSystemAddress(
        Registry registry,
        OrganizationId consumer,
        string clientId,
        IPAddress? address
    )
    {
        if (
            !ConditionalAccess
                .For(registry, consumer, clientId)
                .Any(rule => ClientRules.IsOutside(rule.SystemIps, address))
        )
        {
            return null;
        }

        // RFC 6749 §5.2 has no access_denied for the token endpoint.
        var reason = PersonReasons.LocationNotAllowed with { Error = "invalid_grant" };
        return reason.Because(
            $"{consumer} does not allow this client to get tokens from {address} with nobody signed in. "
                + "Connect from an address in its system_ips, or ask it to add this one."
        );
    }
}
