namespace AuthServer.RegistryFile;

internal sealed class RegistryFileFeature : Feature
{
    public override void AddServices(IServiceCollection services, ServerContext server) => services.AddSingleton<RegistryApplier>().AddSingleton<StartupRegistry>();
}
