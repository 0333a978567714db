using System.Text.Json;
using AuthServer.OpenId;
using AuthServer.Tokens.Stored;

namespace AuthServer.Tokens.Refresh;

/// <summary>What a refresh token covers. It is stored as JSON.</summary>
public sealed record RefreshTerms(string[] Scopes, OrganizationId Consumer)
{
    public string? Resource { get; init; }

    public string? OnBehalfOf { get; init; }

    public string? Jkt { get; init; }

    public string? Pid { get; init; }

    /// <summary>When the family began. A revocation is held against this, so that no successor made meanwhile escapes it.</summary>
    public DateTimeOffset StartedAt { get; init; }

    /// <summary>Null for a system's refresh token.</summary>
    public PersonGrant? Person { get; init; }

    public static RefreshTerms Of(StoredToken token) => JsonSerializer.Deserialize<RefreshTerms>(token.Payload, RegistryJson.Stored)!;

    /// <summary>Whether a refresh could succeed, given a good enough credential. For a person, one scope that stands is enough.</summary>
    public bool Stands(Registry registry, Client client, TokenDefaults defaults, DateTimeOffset now) => Person?.For(client.ClientId) is { } all
        ? Scopes.Any(scope => (all with { Scopes = [.. Scopes.Where(other => other == scope || other is ProtocolScopes.OfflineAccess or ProtocolScopes.OpenId)] }).Check(registry, now) is null)
        : AccessDecision.Decide(registry, Question(client, defaults), now).Allowed;

    private DecisionRequest Question(Client client, TokenDefaults defaults) => new()
    {
        ClientId = client.ClientId,
        Credential = new(CredentialStrength.Certificate),
        GrantType = GrantTypes.RefreshToken,
        Scopes = Scopes,
        Resources = Resource is null ? [] : [Resource],
        ConsumerOrg = Consumer,
        OnBehalfOf = OnBehalfOf,
        GrantedAt = StartedAt,
        SenderConstrained = true,
        Defaults = defaults,
    };
}
