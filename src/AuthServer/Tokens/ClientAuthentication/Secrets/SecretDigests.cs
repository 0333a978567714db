using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using AuthServer.Storage.Protection;

namespace AuthServer.Tokens;

/// <summary>
/// The keyed digests of generated secrets, which outlive the process and hold on every node. Those that were stored
/// without one get it here, in batches and off the request's path.
/// </summary>
public sealed partial class SecretDigests(
    RootKey rootKey,
    RegistryStore store,
    TimeProvider time,
    ILogger<SecretDigests> logger
) : BackgroundService
{
    public static readonly TimeSpan Interval = TimeSpan.FromSeconds(30);
    private const int BatchSize = 1000;

    // At most one for each stored secret, since only a secret that has matched comes here.
    private readonly ConcurrentDictionary<string, string> _unsaved = new();
    private bool _failing;

    public string Compute(string secret) => Convert.ToBase64String(rootKey.HashFor("client secret digests").Of(secret));

    public string? Find(ClientSecret secret)
    {
        if (!secret.Generated)
        {
            return null;
        }

        if (secret.Digest is not null)
        {
            return secret.Digest;
        }

        return LateDigests.Find(store.Current, secret.Id);
    }

    public bool Matches(string digest, string secret) =>
        CryptographicOperations.FixedTimeEquals(
            Encoding.ASCII.GetBytes(digest),
            Encoding.ASCII.GetBytes(Compute(secret))
        );

    /// <param name="value">Has matched the secret's hash.</param>
    public void Learn(ClientSecret secret, string value)
    {
        if (secret.Generated)
        {
            _unsaved[secret.Id] = Compute(value);
        }
    }

    /// <summary>A failure is logged, and what could not be written is tried again the next time.</summary>
    public async Task SaveAsync(CancellationToken cancel)
    {
        try
        {
            foreach (var batch in _unsaved.ToArray().Chunk(BatchSize))
            {
                await store.WriteAsync<Registry>(Caller.System("upgrade"), draft => Add(draft, batch), cancel);
                Array.ForEach(batch, saved => _unsaved.TryRemove(saved));
            }

            _failing = false;
        }
        catch (Exception exception)
        {
            if (!_failing)
            {
                LogUnsaved(exception.GetBaseException().Message);
            }

            _failing = true;
        }
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        await SaveAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            await Task.Delay(Interval, time, stoppingToken);
            await SaveAsync(CancellationToken.None);
        }
    }

    private static Registry Add(RegistryDraft draft, KeyValuePair<string, string>[] batch)
    {
        // Another node may have been first.
        var missing = batch.Where(pair => LateDigests.Find(draft.Registry, pair.Key) is null).ToDictionary();
        if (missing.Count > 0)
        {
            draft.Put(new LateDigests { Id = GeneratedSecret.NewId(), Digests = missing });
        }

        return draft.Registry;
    }

    [LoggerMessage(
        LogLevel.Warning,
        "The digests of client secrets cannot be saved yet, so after a restart those secrets wait for a hash. {Cause}"
    )]
    private partial void LogUnsaved(string cause);
}
