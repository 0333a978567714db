namespace AuthServer.ClientAuthentication.Secrets;

/// <summary>
/// Gives hashing at most half of the processors, and strangers a bounded place in line. Each lane, such as one address
/// guessing at one client, holds only a few places, so it cannot keep others out.
/// </summary>
public sealed class HashingQueue : IDisposable
{
    public const int PlacesPerLane = 4;
    private const int Places = 128;

    private readonly SemaphoreSlim _workers = new(Math.Max(1, Environment.ProcessorCount / 2));
    private readonly Dictionary<(string Recipe, string Secret), (string Lane, Task<string> Hash)> _waiting = [];

    /// <summary>For a caller that has authenticated, and may wait as long as it takes.</summary>
    public async Task<string> HashAsync(string recipe, string secret)
    {
        await _workers.WaitAsync();
        try
        {
            return await Argon2Hash.ComputeAsync(recipe, secret);
        }
        finally
        {
            _workers.Release();
        }
    }

    /// <returns>Null if the queue or the lane is full.</returns>
    public Task<string>? TryHash(string lane, string recipe, string secret)
    {
        lock (_waiting)
        {
            // A client that starts with many requests at once shares one hash between them.
            if (_waiting.TryGetValue((recipe, secret), out var same))
            {
                return same.Hash;
            }

            if (_waiting.Count >= Places || _waiting.Values.Count(waiting => waiting.Lane == lane) >= PlacesPerLane)
            {
                return null;
            }

            var hash = Task.Run(() => HashAndLeaveAsync(recipe, secret));
            _waiting.Add((recipe, secret), (lane, hash));
            return hash;
        }
    }

    public void Dispose() => _workers.Dispose();

    private async Task<string> HashAndLeaveAsync(string recipe, string secret)
    {
        try
        {
            return await HashAsync(recipe, secret);
        }
        finally
        {
            lock (_waiting)
            {
                _waiting.Remove((recipe, secret));
            }
        }
    }
}
