using System.Collections.Concurrent;
using AuthServer.Core.Keys;
using Microsoft.AspNetCore.DataProtection;

namespace AuthServer.Keys;

/// <summary>The keys that sign tokens.</summary>
public sealed class KeyRing(RegistryStore store, IDataProtectionProvider protection)
{
    private readonly IDataProtector _protector = protection.CreateProtector("signing-key");
    private readonly ConcurrentDictionary<string, Signer> _signers = new();

    public IEnumerable<PublicJwk> Published => store.Current.All<SigningKey>().Select(key => key.PublicKey);

    public PublicJwk? FindPublished(string kid) => store.Current.All<SigningKey>().Find(kid)?.PublicKey;

    public async ValueTask<Signer> SignerAsync(SigningAlgorithm algorithm)
    {
        var key = Find(store.Current, algorithm) ?? await CreateAsync(algorithm);
        return _signers.GetOrAdd(key.Key, _ => Signer.FromPkcs8(algorithm.ToString(), _protector.Unprotect(Convert.FromBase64String(key.ProtectedPrivateKey))));
    }

    private static SigningKey? Find(Registry registry, SigningAlgorithm algorithm) => registry.All<SigningKey>().FirstOrDefault(key => key.Algorithm == algorithm);

    private async Task<SigningKey> CreateAsync(SigningAlgorithm algorithm)
    {
        var pkcs8 = Signer.Generate(algorithm);
        var made = new SigningKey
        {
            Algorithm = algorithm,
            PublicKey = Signer.FromPkcs8(algorithm.ToString(), pkcs8).PublicKey,
            ProtectedPrivateKey = Convert.ToBase64String(_protector.Protect(pkcs8)),
        };
        return (await store.WriteAsync<SigningKey>(Caller.System("keys"), draft => Find(draft.Registry, algorithm) ?? draft.Put(made with { CreatedAt = draft.Now }), default)).Value;
    }
}
