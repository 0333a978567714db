using System.Runtime.CompilerServices;
using AuthServer.Storage.Database;
using AuthServer.Storage.Redis;
using AuthServer.Storage.Replay;

namespace AuthServer.Platform;

/// <summary>Chooses between what one node keeps to itself and what several share through Redis.</summary>
internal sealed partial class ClusterFeature : Feature
{
    public override StartStage PreparesAt => StartStage.ReplayStore;

    public override void AddServices(IServiceCollection services, ServerContext server)
    {
        services.AddSingleton(provider =>
            ActivatorUtilities.CreateInstance<ReplayStoreRecord>(provider, server.Issuer.Value)
        );
        if (server.Settings.Get<StorageSettings>().Redis is not { } redis)
        {
            services.AddSingleton<IReplayStore>(provider =>
                ActivatorUtilities.CreateInstance<JournalReplayStore>(provider, server.Options.DataDirectory)
            );
            return;
        }

        AddRedis(services, server, redis);
    }

    public override async Task PrepareAsync(IServiceProvider services, CancellationToken cancel)
    {
        var record = services.GetRequiredService<ReplayStoreRecord>();
        if (services.GetService<RedisWatch>() is { } watch)
        {
            await record.NoteIfNewAsync(cancel);
            await watch.CheckAsync(cancel);
            return;
        }

        if (await record.SwitchToJournalAsync(cancel) is { } switched)
        {
            var journal = (JournalReplayStore)services.GetRequiredService<IReplayStore>();
            journal.TakeOverFromRedis(switched);
        }

        if (services.GetRequiredService<StorageSettings>() is { Redis: null, Provider: not DatabaseProvider.Sqlite })
        {
            var logger = services.GetRequiredService<ILogger<ClusterFeature>>();
            LogAlone(logger);
        }
    }

    // Apart, so that a node without Redis does not load its library.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void AddRedis(IServiceCollection services, ServerContext server, string redis)
    {
        services.AddSingleton(provider => ActivatorUtilities.CreateInstance<RedisConnection>(provider, redis));
        services.AddSingleton(provider => new RedisCounters(
            provider.GetRequiredService<RedisConnection>(),
            server.Issuer.Value
        ));
        services.AddSingleton(provider =>
            ActivatorUtilities.CreateInstance<RedisReplayStore>(provider, server.Issuer.Value)
        );
        services.AddSingleton<IReplayStore>(provider => provider.GetRequiredService<RedisReplayStore>());
        services.AddSingleton<RedisWatch>().AddHostedService(provider => provider.GetRequiredService<RedisWatch>());
        services.AddHostedService<ChangeNudges>();
    }

    [LoggerMessage(
        LogLevel.Warning,
        "ConnectionStrings:redis is not set, so this must be the only node on its database: "
            + "a second one would accept an assertion that was spent here"
    )]
    private static partial void LogAlone(ILogger logger);
}
