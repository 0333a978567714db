using System.Text.Json;
using AuthServer.ClientAuthentication;
using AuthServer.OpenId;
using AuthServer.SignIn;

namespace AuthServer.Tokens;

/// <summary>An access token of ours, read back.</summary>
public sealed class IssuedToken(JsonElement claims)
{
    public JsonElement Claims { get; } = claims;

    public string Id => Claims.Text("jti")!;

    public string Subject => Claims.Text("sub")!;

    public string ClientId => Claims.Text("client_id")!;

    /// <summary>The client that the decision is about: after an exchange, the one that got the first token.</summary>
    public string OriginClientId => Claims.Text("origin_client_id") ?? ClientId;

    /// <summary>The ids of the tokens that it was exchanged from, the first one first.</summary>
    public string[] ExchangedFrom => Claims.Texts("exchanged_from")!;

    public string? GrantId => Claims.Text("grant_id");

    public string[] Scopes => Claims.Text("scope")!.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    public string[] Audiences => Claims.Texts("aud")!;

    public OrganizationId Consumer => OrganizationId.Parse(Claims.Text("client_orgno")!);

    /// <summary>To the millisecond, from the version 7 UUID in <c>jti</c>: a token issued just after a revocation must not fall to it.</summary>
    public DateTimeOffset IssuedAt => DateTimeOffset.FromUnixTimeMilliseconds(Convert.ToInt64(Id[..12], 16));

    public DateTimeOffset? ExpiresAt => Claims.Time("exp");

    public Credential Credential => new(ClientProof.StrengthOf(Claims.Text("client_amr")));

    public TokenBinding Binding => new(Claims.Member("cnf")?.Text("jkt"), Claims.Member("cnf")?.Text("x5t#S256"));

    /// <summary>Null for a system's token. Only the server can set <c>auth_time</c>.</summary>
    public ActingPerson? Person => Claims.Member("auth_time") is null
        ? null
        : new(PersonClaims.PersonIdOf(Subject), Claims.Texts("amr")!.Contains(Amr.MultiFactor), AuthorizedAt: IssuedAt);

    /// <summary>Every client that has held it or a token that it was exchanged from.</summary>
    public IEnumerable<string> Holders()
    {
        yield return OriginClientId;
        for (var actor = Claims.Member("act"); actor?.Text("client_id") is { } holder; actor = actor?.Member("act"))
        {
            yield return holder;
        }
    }

    /// <summary>The question whose answer says whether what the token rests on still stands.</summary>
    public DecisionRequest Question(TokenDefaults defaults) => new()
    {
        ClientId = OriginClientId,
        Credential = Credential,
        GrantType = null,
        Scopes = Scopes,
        Resources = Audiences is [var only] ? [only] : [],
        ConsumerOrg = Consumer,
        Person = Person,
        SenderConstrained = Binding.IsBound(),
        NonExpiring = ExpiresAt is null,
        Defaults = defaults,
    };
}
