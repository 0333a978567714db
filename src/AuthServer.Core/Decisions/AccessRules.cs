using static AuthServer.Core.Decisions.DecisionReasons;

namespace AuthServer.Core.Decisions;

/// <summary>Step 4: the consumer has access to each scope, for this audience.</summary>
internal static class AccessRules
{
    public static Refusal? CheckAccess(Inquiry inquiry)
    {
        if (AudienceRules.FindAudiences(inquiry) is { } unknown)
        {
            return unknown;
        }

        if (inquiry.Registry.IsSuspended(inquiry.Consumer))
        {
            return NoAccess.Because(
                $"The consumer {inquiry.Consumer} is suspended. The operator can make it active again."
            );
        }

        foreach (var scope in inquiry.Scopes)
        {
            if (CheckScope(inquiry, scope) is { } refusal)
            {
                return refusal;
            }
        }

        if (inquiry.Subject.CheckAudiences(inquiry) is { } tooMany)
        {
            return tooMany;
        }

        inquiry.Pass(4, "The consumer has access to each scope for this audience.");
        return null;
    }

    private static Refusal? CheckScope(Inquiry inquiry, Scope scope)
    {
        // A consumer's limits hold even for a scope that is open to all.
        inquiry.Limiting.NoteAccess(scope);
        if (IsOpenToAll(inquiry, scope))
        {
            return null;
        }

        var rows = RowsFor(inquiry, scope);
        var live = rows.FindAll(row => row.IsLive(inquiry.Now));
        var hasLostAGround = inquiry.IsEndedBy(scope.Closed) || rows.Exists(inquiry.HasLost);
        var longest = live.Where(row => inquiry.MayRestOn(row.Created))
            .Where(row => !hasLostAGround || !inquiry.IsEndedBy(row.History?.Widened))
            .MaxBy(row => row.ExpiresAt ?? DateTimeOffset.MaxValue);
        if (longest is not null)
        {
            inquiry.EndBy(longest.ExpiresAt);
            return null;
        }

        if (live.Count > 0 || scope.AccessibleForAll)
        {
            return NoAccess.Because(
                $"The access to '{scope.Name}' that this token rested on has ended. "
                    + $"The access that {inquiry.Consumer} has now is newer, so ask for a new token."
            );
        }

        var forAudience = inquiry.Resource is null ? "" : $" for '{inquiry.Resource}'";
        return NoAccess.Because(
            $"The consumer {inquiry.Consumer} has no live access to '{scope.Name}'{forAudience}. "
                + $"Its provider {inquiry.Registry.OwnerOf(scope.Name)} can grant it."
        );
    }

    private static bool IsOpenToAll(Inquiry inquiry, Scope scope) =>
        scope.AccessibleForAll && (scope.Opened is not { } opened || inquiry.MayRestOn(opened));

    /// <summary>The consumer's row for every audience, and its row for this one.</summary>
    private static List<AccessGrant> RowsFor(Inquiry inquiry, Scope scope)
    {
        AccessGrant? Find(string? audience) =>
            inquiry.Registry.Access.Find(AccessGrant.KeyOf(inquiry.Consumer, scope.Name, audience));

        List<AccessGrant> rows = [];
        if (Find(null) is { } general)
        {
            rows.Add(general);
        }

        if (inquiry.Resource is not null && Find(inquiry.Resource) is { } particular)
        {
            rows.Add(particular);
        }

        return rows;
    }
}
