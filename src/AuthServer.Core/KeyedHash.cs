using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;

namespace AuthServer.Core;

/// <summary>HMAC-SHA256 under one key. Setting a hash up costs more than using it, so they are used again.</summary>
public sealed class KeyedHash(byte[] key)
{
    private readonly ConcurrentQueue<IncrementalHash> _idle = new();

    public byte[] Of(string text)
    {
        if (!_idle.TryDequeue(out var hash))
        {
            hash = IncrementalHash.CreateHMAC(HashAlgorithmName.SHA256, key);
        }

        hash.AppendData(Encoding.UTF8.GetBytes(text));
        var digest = hash.GetHashAndReset();
        _idle.Enqueue(hash);
        return digest;
    }
}
