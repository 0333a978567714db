using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography;

namespace AuthServer.Tokens;

/// <summary>
/// Which of a client's secrets was given, whatever its state. <paramref name="Busy"/>: it could not be checked.
/// <paramref name="Waited"/>: it stood in line, so the registry may have changed.
/// </summary>
public readonly record struct SecretMatch(ClientSecret? Secret, bool Busy = false, bool Waited = false);

/// <summary>
/// Hashes client secrets and recognises them. A generated one has a stored digest. Any other that has matched is
/// remembered as a digest under a key that lives only in this process.
/// </summary>
public sealed class SecretVerifier(HashingQueue queue, SecretDigests digests)
{
    private const int MostRemembered = 1_000_000;

    private readonly KeyedHash _digest = new(RandomNumberGenerator.GetBytes(32));
    private readonly ConcurrentDictionary<string, byte[]> _digestsByHash = new();
    private int _remembered;

    public async Task<GeneratedSecret> GenerateAsync()
    {
        var id = GeneratedSecret.NewId();
        var value = GeneratedSecret.NewValue(id);
        var hash = await queue.HashAsync(Argon2Hash.NewRecipe(), value);
        return new(id, value, hash, digests.Compute(value));
    }

    /// <summary>
    /// Hashes a secret that someone has chosen, with the salt of the client's other such secrets: the same secret gives
    /// the same hash.
    /// </summary>
    public async Task<string> HashLiteralAsync(Client? existing, string secret)
    {
        var others = existing?.Secrets.Where(other => !other.Generated).ToList() ?? [];
        if (FindRemembered(others, secret) is { } known)
        {
            return known.Hash;
        }

        var recipe = others.Count > 0 ? Argon2Hash.RecipeOf(others[^1].Hash) : Argon2Hash.NewRecipe();
        var hash = await queue.HashAsync(recipe, secret);
        Remember(hash, secret);
        return hash;
    }

    /// <param name="cancel">
    /// Ends the wait. A secret that waits alone keeps its place, for the client's next try.
    /// </param>
    public async ValueTask<SecretMatch> MatchAsync(
        Client client,
        string[] readings,
        IPAddress address,
        CancellationToken cancel = default
    )
    {
        var candidates = CandidatesFor(client, readings[0]);
        if (candidates is [var named] && digests.Find(named) is { } digest)
        {
            return readings.Any(reading => digests.Matches(digest, reading)) ? new(named) : default;
        }

        // Asked before the search too: another request may add the right secret just after the search has missed it.
        var allWereRemembered = AreAllRemembered(candidates);
        foreach (var reading in readings)
        {
            if (FindRemembered(candidates, reading) is { } known)
            {
                return new(known);
            }
        }

        // What differs from every remembered secret is wrong, with no need to hash.
        if (allWereRemembered && AreAllRemembered(candidates))
        {
            return default;
        }

        return await MatchByHashAsync(client, candidates, readings, RateLimiter.NetworkOf(address), cancel);
    }

    private static ClientSecret? FindByHash(List<ClientSecret> candidates, string hash) =>
        candidates.FindLast(secret => Argon2Hash.AreEqual(secret.Hash, hash));

    // A generated secret names itself. Any other is one of those that were chosen, which share a salt.
    private static List<ClientSecret> CandidatesFor(Client client, string given)
    {
        var id = GeneratedSecret.IdIn(given);
        if (client.Secrets.FirstOrDefault(secret => secret.Generated && secret.Id == id) is { } named)
        {
            return [named];
        }

        return [.. client.Secrets.Where(secret => !secret.Generated)];
    }

    private async Task<SecretMatch> MatchByHashAsync(
        Client client,
        List<ClientSecret> candidates,
        string[] readings,
        string network,
        CancellationToken cancel
    )
    {
        var recipe = Argon2Hash.RecipeOf(candidates[^1].Hash);
        foreach (var reading in readings)
        {
            var hashing = queue.TryHashInTurn(
                network,
                client.ClientId,
                recipe,
                reading,
                hash => Learn(candidates, reading, hash),
                cancel
            );
            if (hashing is null)
            {
                return new(null, Busy: true);
            }

            if (FindByHash(candidates, await hashing) is { } match)
            {
                return new(match, Waited: true);
            }
        }

        return default;
    }

    private void Learn(List<ClientSecret> candidates, string reading, string hash)
    {
        if (FindByHash(candidates, hash) is { } match)
        {
            Remember(hash, reading);
            digests.Learn(match, reading);
        }
    }

    private bool AreAllRemembered(List<ClientSecret> candidates) =>
        candidates.TrueForAll(secret => _digestsByHash.ContainsKey(secret.Hash));

    private ClientSecret? FindRemembered(List<ClientSecret> candidates, string secret)
    {
        var digest = _digest.Of(secret);
        return candidates.FindLast(candidate =>
            _digestsByHash.TryGetValue(candidate.Hash, out var known)
            && CryptographicOperations.FixedTimeEquals(known, digest)
        );
    }

    private void Remember(string hash, string secret)
    {
        if (!_digestsByHash.TryAdd(hash, _digest.Of(secret)))
        {
            return;
        }

        var count = Interlocked.Increment(ref _remembered);
        if (count % MostRemembered == 0)
        {
            _digestsByHash.Clear();
        }
    }
}
