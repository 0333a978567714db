using System.Text.Json;
using System.Text.Json.Nodes;
using AuthServer.Core.People;
using AuthServer.Core.Upstream;
using AuthServer.SignIn;
using AuthServer.Tokens;

namespace AuthServer.OpenId;

/// <summary>What tokens and the userinfo endpoint say of a person.</summary>
public static class PersonClaims
{
    private const string TypedPrefix = "user:";

    public static string SubjectFor(Client client, string personId) => client.SubjectFormat == SubjectFormat.Plain ? personId : TypedPrefix + personId;

    public static string PersonIdOf(string subject) => subject.StartsWith(TypedPrefix, StringComparison.Ordinal) ? subject[TypedPrefix.Length..] : subject;

    /// <summary>How they signed in.</summary>
    public static JsonObject Of(SignedIn session) => new()
    {
        ["auth_time"] = session.AuthTime.ToUnixTimeSeconds(),
        ["amr"] = JsonSerializer.SerializeToNode(session.Amr),
        ["acr"] = session.Acr,
        ["idp"] = session.Idp,
    };

    /// <summary>On whose word, and why, the client acts.</summary>
    public static JsonObject Of(Grant grant) => new() { ["purpose"] = grant.Purpose, ["consent_type"] = grant.ConsentType is { } type ? RegistryJson.NameOf(type) : null };

    /// <summary>What an exchanged token keeps of a person's. Nothing, for a system's.</summary>
    public static IEnumerable<KeyValuePair<string, JsonNode?>> KeptFrom(IssuedToken token) =>
        token.Claims.EnumerateObject().Where(claim => claim.Name is "auth_time" or "amr" or "acr" or "idp" or "upn")
            .Select(claim => KeyValuePair.Create(claim.Name, JsonSerializer.SerializeToNode(claim.Value)));

    /// <summary>Who they are, as far as the scopes allow (OpenID Connect Core §5.4).</summary>
    public static JsonObject Of(Person person, string subject, OrganizationId organization, IReadOnlyList<string> scopes)
    {
        var (profile, email) = (scopes.Contains(ProtocolScopes.Profile), scopes.Contains(ProtocolScopes.Email) && person.Email is not null);
        return new JsonObject { ["sub"] = subject, ["orgno"] = organization.Value }.With(new JsonObject
        {
            ["name"] = profile ? person.Name : null,
            ["preferred_username"] = profile ? person.Upn : null,
            ["upn"] = profile ? person.Upn : null,
            ["email"] = email ? person.Email : null,
            ["email_verified"] = email ? person.EmailVerified : null,
        });
    }

    /// <summary>The claims that an upstream provider's mappings made.</summary>
    public static IEnumerable<KeyValuePair<string, JsonNode?>> Mapped(ImmutableDictionary<string, JsonElement> claims, MappedToken token) =>
        claims.Where(claim => ClaimMappingRules.MaySet(claim.Key, token)).Select(claim => KeyValuePair.Create(claim.Key, JsonSerializer.SerializeToNode(claim.Value)));

    /// <summary>Adds those that have a value and are not there already.</summary>
    public static JsonObject With(this JsonObject claims, IEnumerable<KeyValuePair<string, JsonNode?>> more)
    {
        foreach (var (name, value) in more.Where(claim => claim.Value is not null))
        {
            claims.TryAdd(name, value!.DeepClone());
        }

        return claims;
    }
}
