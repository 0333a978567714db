using AuthServer.Core.Jose;

namespace AuthServer.Core.Keys;

[RegistryKind("key")]
public sealed record SigningKey : RegistryEntry
{
    public required SigningAlgorithm Algorithm { get; init; }

    public required PublicJwk PublicKey { get; init; }

    /// <summary>PKCS#8, encrypted by Data Protection.</summary>
    [Confidential]
    public string ProtectedPrivateKey { get; init; } = "";

    public DateTimeOffset CreatedAt { get; init; }

    public override string Key => PublicKey.Kid!;
}
