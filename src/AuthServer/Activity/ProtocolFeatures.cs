using AuthServer.ClientAuthentication;
using AuthServer.Protocol;
using AuthServer.Tokens;

namespace AuthServer.Activity;

/// <summary>What feature usage counts. The names, in snake case, are stored and shown.</summary>
[Flags]
public enum ProtocolFeatures
{
    None = 0,
    ClientCredentials = 1,
    JwtGrant = 1 << 1,
    TokenExchange = 1 << 2,
    RefreshToken = 1 << 3,
    SignIn = 1 << 4,
    Dpop = 1 << 5,
    Mtls = 1 << 6,
    PrivateKeyJwt = 1 << 7,
    EnterpriseCertificate = 1 << 8,
    Delegation = 1 << 9,
    OpaqueToken = 1 << 10,
    Introspection = 1 << 11,
    Revocation = 1 << 12,
    Par = 1 << 13,
    Jar = 1 << 14,
}

internal static class UsedFeatures
{
    public static IReadOnlyList<ProtocolFeatures> All { get; } = [.. Enum.GetValues<ProtocolFeatures>().Where(feature => feature != ProtocolFeatures.None)];

    public static ProtocolFeatures Of(ProtocolRequest request, TokenPlan plan) =>
        OfGrant(request.Form.GrantType) | OfMethod(request.Proof?.Method)
        | (plan.Binding.Jkt is null ? default : ProtocolFeatures.Dpop)
        | (plan.Binding.Certificate is null ? default : ProtocolFeatures.Mtls)
        | (plan.Grant.Supplier is null ? default : ProtocolFeatures.Delegation)
        | (plan.Grant.Token.Format == TokenFormat.SelfContained ? default : ProtocolFeatures.OpaqueToken);

    private static ProtocolFeatures OfGrant(string? type) => type switch
    {
        GrantTypes.ClientCredentials => ProtocolFeatures.ClientCredentials,
        GrantTypes.JwtBearer => ProtocolFeatures.JwtGrant,
        GrantTypes.TokenExchange => ProtocolFeatures.TokenExchange,
        GrantTypes.RefreshToken => ProtocolFeatures.RefreshToken,
        GrantTypes.AuthorizationCode => ProtocolFeatures.SignIn,
        _ => default,
    };

    private static ProtocolFeatures OfMethod(string? method) => method switch
    {
        ClientProof.PrivateKeyJwt => ProtocolFeatures.PrivateKeyJwt,
        ClientProof.EnterpriseCertificate => ProtocolFeatures.EnterpriseCertificate,
        ClientProof.SelfSignedTls => ProtocolFeatures.Mtls,
        _ => default,
    };
}
