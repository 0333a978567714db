using static AuthServer.Core.Decisions.DecisionReasons;

namespace AuthServer.Core.Decisions;

/// <summary>Steps 6 and 7: which delegations count, and whether one of them lets a supplier act.</summary>
public static class DelegationRules
{
    /// <summary>
    /// The consumer's delegations of the scope to the supplier that count now, bound to a client or not.
    /// </summary>
    public static List<Delegation> Counting(
        Registry registry,
        OrganizationId supplier,
        OrganizationId consumer,
        Scope scope,
        DateTimeOffset now
    )
    {
        List<Delegation> counting = [];
        if (registry.IsAdministrative(scope.Name))
        {
            return counting;
        }

        var delegations = HasSpoken(registry, consumer, scope.Name)
            ? Given(registry, supplier, consumer, scope.Name)
            : SelfDeclared(registry, supplier, consumer, scope.Name);
        foreach (var delegation in delegations)
        {
            if (delegation.IsLive(now) && scope.DelegationSources.Contains(delegation.Source))
            {
                counting.Add(delegation);
            }
        }

        return counting;
    }

    /// <summary>
    /// The consumer has made or revoked a delegation of the scope, so no self-declared one counts any more.
    /// </summary>
    public static bool HasSpoken(Registry registry, OrganizationId consumer, ScopeName scope) =>
        registry.Delegations.HasAnyStartingWith($"{consumer.Value} {scope.Value} ");

    /// <summary>A supplier that the consumer has revoked could otherwise declare itself in for another scope.</summary>
    public static bool MayDeclare(Registry registry, OrganizationId supplier, OrganizationId consumer) =>
        registry.IsTrustedSupplier(supplier) && RevokedSupplier.Find(registry, consumer, supplier) is null;

    /// <summary>
    /// Step 6: if the consumer has tied a delegation to one of the supplier's clients, only that client counts.
    /// </summary>
    internal static Refusal? CheckClientBinding(Inquiry inquiry)
    {
        var allAreBound = true;
        foreach (var scope in inquiry.Scopes)
        {
            var counting = inquiry.DelegationsOf(scope);
            if (CheckNotBoundElsewhere(inquiry, scope, counting) is { } refusal)
            {
                return refusal;
            }

            allAreBound &= counting.Exists(row => IsBoundHere(inquiry, row) && IsForAudience(inquiry, scope, row));
        }

        inquiry.Pass(
            6,
            allAreBound ? "A delegation is bound to this client." : "No delegation is bound to another client."
        );
        return null;
    }

    /// <summary>Step 7: each scope rests on a delegation that covers this token.</summary>
    internal static Refusal? FindMandates(Inquiry inquiry)
    {
        var anyIsUnbound = false;
        foreach (var scope in inquiry.Scopes)
        {
            var counting = inquiry.DelegationsOf(scope);
            if (Choose(inquiry, scope, counting) is not { } chosen)
            {
                return ExplainWhyNoneCovers(inquiry, scope, counting);
            }

            anyIsUnbound |= chosen.ClientId is null;
            inquiry.RestOn(Mandate.Of(chosen));
            inquiry.Limiting.NoteDelegations(scope);
        }

        // Where every delegation is bound, step 6 has said it all.
        if (anyIsUnbound)
        {
            inquiry.Pass(7, "The consumer has delegated each scope to the supplier.");
        }

        return null;
    }

    /// <summary>
    /// Whether the delegation is for this client, this audience and this kind of use, and is not too new.
    /// </summary>
    internal static bool Covers(Inquiry inquiry, Scope scope, Delegation delegation)
    {
        var isForThisToken = IsForClient(inquiry, delegation) && IsForAudience(inquiry, scope, delegation);
        if (!isForThisToken || IsTooNew(inquiry, scope, delegation))
        {
            return false;
        }

        if (delegation.Terms is not { } terms)
        {
            return true;
        }

        var isAttended = inquiry.Request.Person is not null;
        return (isAttended || terms.Unattended) && inquiry.IsAudienceWithin(terms, scope);
    }

    internal static bool IsForClient(Inquiry inquiry, Delegation delegation) =>
        delegation.ClientId is null || IsBoundHere(inquiry, delegation);

    internal static bool IsForAudience(Inquiry inquiry, Scope scope, Delegation delegation) =>
        delegation.Audience is null || delegation.Audience == inquiry.AudienceOf(scope);

    /// <returns>Null unless the client has delegations of the scope, and each is for another audience.</returns>
    internal static Refusal? CheckNotOnlyForOtherAudiences(Inquiry inquiry, Scope scope, List<Delegation> counting)
    {
        var own = counting.FindAll(row => IsForClient(inquiry, row));
        if (own.Count == 0 || own.Exists(row => IsForAudience(inquiry, scope, row)))
        {
            return null;
        }

        return NoDelegation.Because(
            $"{inquiry.Consumer} has delegated '{scope.Name}' for '{own[0].Audience}', and not for "
                + $"'{inquiry.AudienceOf(scope)}'. The consumer can delegate it for that audience too."
        );
    }

    internal static Refusal? CheckNotBoundElsewhere(Inquiry inquiry, Scope scope, List<Delegation> delegations)
    {
        var bound = delegations.FindAll(row => row.ClientId is not null && IsForAudience(inquiry, scope, row));
        if (bound.Count == 0 || bound.Exists(row => IsBoundHere(inquiry, row)))
        {
            return null;
        }

        return DelegatedToOtherClient.Because(
            $"The delegation of '{scope.Name}' from {inquiry.Consumer} "
                + $"is bound to another of {inquiry.Client.Owner}'s clients. {DelegatedToOtherClient.Fix}"
        );
    }

    /// <summary>The one that lasts longest and, of those, the consumer's most direct word.</summary>
    internal static Delegation? Longest(IEnumerable<Delegation> delegations) =>
        delegations
            .OrderByDescending(delegation => delegation.ExpiresAt ?? DateTimeOffset.MaxValue)
            .ThenBy(delegation => delegation.Source)
            .FirstOrDefault();

    internal static Refusal RefuseForWantOfOne(Inquiry inquiry, Scope scope)
    {
        if (inquiry.Registry.IsAdministrative(scope.Name) || scope.DelegationSources.IsEmpty)
        {
            return NoDelegation.Because(
                $"The scope '{scope.Name}' cannot be delegated. "
                    + $"The consumer {inquiry.Consumer} must use a client of its own."
            );
        }

        var acceptsAll = scope.DelegationSources.Length == Enum.GetValues<DelegationSource>().Length;
        var accepted = string.Join(", ", scope.DelegationSources.Select(RegistryJson.NameOf));
        var limit = acceptsAll ? "" : $" The provider accepts delegations from: {accepted}.";
        return NoDelegation.Because(
            $"The consumer {inquiry.Consumer} has no live delegation of '{scope.Name}' to {inquiry.Client.Owner}. "
                + $"The consumer can make one, and the supplier can send it a supplier request.{limit}"
        );
    }

    /// <summary>Whether it was no ground when the token was granted. See <see cref="RowHistory"/>.</summary>
    private static bool IsTooNew(Inquiry inquiry, Scope scope, Delegation delegation)
    {
        if (inquiry.Request.Granted is null)
        {
            return false;
        }

        if (!inquiry.MayRestOn(delegation.Created))
        {
            return true;
        }

        var stored = inquiry
            .Registry.Delegations.StartingWith($"{inquiry.Consumer} {scope.Name} {inquiry.Client.Owner} ")
            .ToList();
        var lost = stored.FindAll(row => IsForClient(inquiry, row) && inquiry.HasLost(row));
        if (lost.Count == 0)
        {
            return false;
        }

        // Beside a delegation that is bound to another client, an unbound one gives this client nothing.
        var hasLostABoundOne = lost.Exists(row => row.ClientId is not null);
        var mayHaveBeenShutOut =
            delegation.ClientId is null && hasLostABoundOne && stored.Exists(row => !IsForClient(inquiry, row));
        return mayHaveBeenShutOut
            || inquiry.IsEndedBy(delegation.History?.Widened)
            || inquiry.IsEndedBy(scope.SourcesWidened);
    }

    private static bool IsBoundHere(Inquiry inquiry, Delegation delegation) =>
        delegation.ClientId == inquiry.Client.ClientId;

    /// <summary>One that is bound to this client or, failing that, an unbound one.</summary>
    private static Delegation? Choose(Inquiry inquiry, Scope scope, List<Delegation> counting)
    {
        var covering = counting.FindAll(delegation => Covers(inquiry, scope, delegation));
        if (covering is [var only])
        {
            return only;
        }

        return Longest(covering.Where(delegation => delegation.ClientId is not null)) ?? Longest(covering);
    }

    private static Refusal ExplainWhyNoneCovers(Inquiry inquiry, Scope scope, List<Delegation> counting)
    {
        if (CheckNotOnlyForOtherAudiences(inquiry, scope, counting) is { } otherAudience)
        {
            return otherAudience;
        }

        if (counting.Find(row => IsForClient(inquiry, row) && IsForAudience(inquiry, scope, row)) is not { } nearest)
        {
            return RefuseForWantOfOne(inquiry, scope);
        }

        if (IsTooNew(inquiry, scope, nearest))
        {
            return NoDelegation.Because(
                $"The delegation of '{scope.Name}' that this token rested on has ended. "
                    + $"The one that {inquiry.Consumer} has made since is newer, so ask for a new token."
            );
        }

        var uncovered = nearest.Terms is { Unattended: false }
            ? "use with nobody signed in"
            : $"'{inquiry.AudienceOf(scope)}'";
        return NoDelegation.Because(
            $"The consent of {inquiry.Consumer} to '{scope.Name}' does not cover {uncovered}. "
                + "Its administrator can consent again, or delegate the scope."
        );
    }

    private static IEnumerable<Delegation> Given(
        Registry registry,
        OrganizationId supplier,
        OrganizationId consumer,
        ScopeName scope
    ) =>
        registry
            .Delegations.StartingWith($"{consumer.Value} {scope.Value} {supplier.Value} ")
            .Where(delegation => delegation.Source != DelegationSource.Supplier);

    private static IEnumerable<Delegation> SelfDeclared(
        Registry registry,
        OrganizationId supplier,
        OrganizationId consumer,
        ScopeName scope
    )
    {
        if (!MayDeclare(registry, supplier, consumer))
        {
            return [];
        }

        return registry
            .Clients.Lookup(Client.ByCustomer(consumer))
            .Where(client => client.Owner == supplier && client.Scopes.Contains(scope))
            .Select(client => Delegation.DeclaredBy(client, scope));
    }
}
