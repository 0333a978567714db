using System.Text.Json;

namespace AuthServer.ClientAuthentication;

/// <summary>A credential that has matched.</summary>
/// <param name="Method">What <c>client_amr</c> says.</param>
/// <param name="CredentialId">A secret's id, a key's <c>kid</c> or a certificate's thumbprint.</param>
public sealed record ClientProof(string ClientId, string Method, Credential Credential, string CredentialId)
{
    public const string SecretBasic = "client_secret_basic";
    public const string SecretPost = "client_secret_post";
    public const string PrivateKeyJwt = "private_key_jwt";
    public const string EnterpriseCertificate = "virksomhetssertifikat";
    public const string SelfSignedTls = "self_signed_tls_client_auth";

    /// <summary>The claims of the assertion, if the proof was one.</summary>
    public JsonElement? Assertion { get; init; }

    public static CredentialStrength StrengthOf(string? method) => method switch
    {
        EnterpriseCertificate => CredentialStrength.Certificate,
        PrivateKeyJwt or SelfSignedTls => CredentialStrength.Key,
        _ => CredentialStrength.Secret,
    };
}
