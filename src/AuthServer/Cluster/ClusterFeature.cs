using AuthServer.Storage.Replay;

namespace AuthServer.Cluster;

internal sealed class ClusterFeature : Feature
{
    public override void AddServices(IServiceCollection services, ServerContext server) =>
        services.AddSingleton<IReplayStore>(provider => ActivatorUtilities.CreateInstance<JournalReplayStore>(provider, server.Options.DataDirectory));
}
