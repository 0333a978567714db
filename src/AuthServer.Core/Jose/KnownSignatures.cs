using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;

namespace AuthServer.Core.Jose;

/// <summary>
/// The tokens that a key has lately been seen to sign, by their SHA-256. A reusable token comes many times, and a
/// signature costs more than the rest of a request. This says nothing of whether the key or the token still counts.
/// </summary>
public sealed class KnownSignatures
{
    /// <summary>Each token has one place, and takes it from whichever had it before.</summary>
    private const int Places = 32_768;

    private readonly Lock _lock = new();
    private readonly (Digest Digest, PublicJwk? Key)[] _known = new (Digest, PublicJwk?)[Places];

    private long _signedSinceLastCheck;

    /// <summary>
    /// For a token that was signed in this process. Where providers validate tokens themselves, none comes back. So
    /// this does nothing once a whole table of them has been signed and no signature checked.
    /// </summary>
    public void Remember(string token, PublicJwk key)
    {
        if (Interlocked.Increment(ref _signedSinceLastCheck) <= Places)
        {
            Remember(Digest.Of(token), key);
        }
    }

    public bool IsSignedBy(Jws jws, PublicJwk key)
    {
        Interlocked.Exchange(ref _signedSinceLastCheck, 0);
        var digest = Digest.Of(jws.Text);
        if (Knows(digest, key))
        {
            return true;
        }

        if (!jws.IsSignedBy(key))
        {
            return false;
        }

        Remember(digest, key);
        return true;
    }

    private bool Knows(Digest digest, PublicJwk key)
    {
        lock (_lock)
        {
            var known = _known[digest.Place];
            return known.Digest == digest && known.Key == key;
        }
    }

    private void Remember(Digest digest, PublicJwk key)
    {
        lock (_lock)
        {
            _known[digest.Place] = (digest, key);
        }
    }

    private readonly record struct Digest(ulong First, ulong Second, ulong Third, ulong Fourth)
    {
        public int Place => (int)(First % Places);

        public static Digest Of(string token)
        {
            Span<byte> hash = stackalloc byte[SHA256.HashSizeInBytes];
            SHA256.HashData(Encoding.UTF8.GetBytes(token), hash);
            return MemoryMarshal.Read<Digest>(hash);
        }
    }
}
