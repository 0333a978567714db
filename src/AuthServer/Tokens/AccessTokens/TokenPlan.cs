using System.Text.Json.Nodes;

namespace AuthServer.Tokens;

/// <summary>An access token that a grant has decided on, and what else goes into the response.</summary>
public sealed record TokenPlan
{
    public required Grant Grant { get; init; }

    public required string Subject { get; init; }

    /// <summary>The client that gets the token. After an exchange it is not the grant's.</summary>
    public required string ClientId { get; init; }

    public required string ClientAmr { get; init; }

    public TokenBinding Binding { get; init; }

    /// <summary>The actor chain of an exchange. Otherwise <c>act</c> follows from the grant.</summary>
    public JsonObject? Actor { get; init; }

    /// <summary>The stored grant that it comes from, whose revocation also ends it.</summary>
    public string? GrantId { get; init; }

    /// <summary>More claims, under names that <see cref="ProviderClaims.IsReserved"/> keeps for the server.</summary>
    public JsonObject? Claims { get; init; }

    public IReadOnlyList<KeyValuePair<string, string>> ResponseFields { get; init; } = [];

    public string Scope =>
        Grant is { Scopes: [var only], ProtocolScopes: [] }
            ? only.Name.Value
            : string.Join(' ', Grant.Scopes.Select(scope => scope.Name.Value).Concat(Grant.ProtocolScopes));

    /// <summary>The token of a system acting alone.</summary>
    public static TokenPlan For(Grant grant, string clientAmr, TokenBinding binding) =>
        new()
        {
            Grant = grant,
            Subject = grant.Client.SubjectFormat switch
            {
                SubjectFormat.Application => "application:" + grant.Client.ClientId,
                SubjectFormat.Organization => "organization:" + grant.Consumer.Value,
                _ => grant.Client.ClientId,
            },
            ClientId = grant.Client.ClientId,
            ClientAmr = clientAmr,
            Binding = binding,
        };
}
