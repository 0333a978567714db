using AuthServer.Protocol;
using static OpenIddict.Server.OpenIddictServerEvents;

namespace AuthServer.RateLimits;

internal sealed class RateLimitsFeature : Feature
{
    public override void AddServices(IServiceCollection services, ServerContext server)
    {
        services.AddSingleton<RateLimiter>();
        if (server.Settings.Get<StorageSettings>().Redis is not null)
        {
            services.AddSingleton<ShareLimits>().AddHostedService(provider => provider.GetRequiredService<ShareLimits>());
        }
    }

    public override void ConfigureProtocol(OpenIddictServerBuilder protocol, ServerContext server)
    {
        Limit(protocol.On<ValidateTokenRequestContext>());
        Limit(protocol.On<ValidatePushedAuthorizationRequestContext>());
        Limit(protocol.On<ValidateIntrospectionRequestContext>());
        Limit(protocol.On<ValidateRevocationRequestContext>());
        protocol.On<ProcessErrorContext>().At(Stage.First).Run<CountFailure>();
    }

    // This comes after the admin API's middleware, which settles the caller.
    public override void Use(IApplicationBuilder app) => app.UseMiddleware<LimitRoutes>();

    private static void Limit<TContext>(Pipeline<TContext> pipeline)
        where TContext : BaseValidatingContext => pipeline.At(Stage.AfterAuthentication).Run<RefuseSpentAllowance>().At(Stage.Replay + 100).Run<SpendAllowance>();
}
