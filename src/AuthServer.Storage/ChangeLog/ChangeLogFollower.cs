using Microsoft.Extensions.Hosting;

namespace AuthServer.Storage.ChangeLog;

/// <summary>Keeps this node's registry up with what other nodes and offline commands write.</summary>
public sealed partial class ChangeLogFollower(RegistryStore store, TimeProvider time, ILogger<ChangeLogFollower> logger) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var failing = false;
        while (true)
        {
            await Task.Delay(Interval, time, stoppingToken);
            try
            {
                await store.CatchUpAsync(stoppingToken);
                failing = false;
            }
            catch (Exception exception) when (!stoppingToken.IsCancellationRequested)
            {
                if (!failing)
                {
                    LogUnreachable(exception);
                }

                failing = true;
            }
        }
    }

    [LoggerMessage(LogLevel.Error, "The change log cannot be read. This node answers from memory until Database:MaxStalenessSeconds has passed, then with 503")]
    private partial void LogUnreachable(Exception exception);
}
