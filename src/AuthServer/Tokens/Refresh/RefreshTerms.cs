using System.Text.Json;
using AuthServer.Tokens.Stored;

namespace AuthServer.Tokens.Refresh;

/// <summary>What a refresh token covers. It is stored as JSON.</summary>
public sealed record RefreshTerms(string[] Scopes, OrganizationId Consumer)
{
    public string? Resource { get; init; }

    public string? OnBehalfOf { get; init; }

    public string? Jkt { get; init; }

    public string? Pid { get; init; }

    public static RefreshTerms Of(StoredToken token) => JsonSerializer.Deserialize<RefreshTerms>(token.Payload, RegistryJson.Stored)!;

    /// <summary>The question whose answer says whether a refresh could succeed, given a good enough credential.</summary>
    public DecisionRequest Question(Client client, TokenDefaults defaults) => new()
    {
        ClientId = client.ClientId,
        Credential = new(CredentialStrength.Certificate),
        GrantType = GrantTypes.RefreshToken,
        Scopes = Scopes,
        Resources = Resource is null ? [] : [Resource],
        ConsumerOrg = Consumer,
        OnBehalfOf = OnBehalfOf,
        SenderConstrained = true,
        Defaults = defaults,
    };
}
