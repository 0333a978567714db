using System.Security.Cryptography;
using Microsoft.IdentityModel.Tokens;
using OpenIddict.Server;
using OpenIddict.Server.AspNetCore;
using static OpenIddict.Server.OpenIddictServerEvents;

namespace AuthServer.Tokens;

/// <summary>Sets OpenIddict up as the engine that the other features add their handlers to.</summary>
internal sealed class ProtocolFeature : Feature
{
    public override void AddServices(IServiceCollection services, ServerContext server) =>
        services
            .AddSingleton<IOpenIddictServerDispatcher, IndexedDispatcher>()
            .AddSingleton<IOpenIddictServerFactory, OpenIddictServerFactory>();

    public override IEnumerable<Middleware> Middleware() =>
        [new(RequestStage.BusyEndpoints, app => app.UseMiddleware<BusyEndpoints>())];

    public override void ConfigureProtocol(OpenIddictServerBuilder protocol, ServerContext server)
    {
        // In this mode OpenIddict looks up no client: our handlers do, in memory.
        protocol
            .EnableDegradedMode()
            .SetIssuer(server.Issuer.BaseUri)
            .SetJsonWebKeySetEndpointUris(Array.Empty<string>());
        protocol.SetConfigurationEndpointUris(
            ".well-known/openid-configuration",
            ".well-known/oauth-authorization-server"
        );

        // Issuer.Choose has insisted on https, or loopback.
        protocol.UseAspNetCore().DisableTransportSecurityRequirement().SuppressJsonResponseIndentation();

        // OpenIddict will not start without keys. It never uses these: the key ring signs, so keys can rotate while we
        // run.
        protocol
            .AddEphemeralSigningKey(SecurityAlgorithms.EcdsaSha256)
            .AddEncryptionKey(new SymmetricSecurityKey(RandomNumberGenerator.GetBytes(32)));
        protocol.On<GenerateTokenContext>().KeepOnly();
        protocol.On<ValidateTokenContext>().KeepOnly();
        protocol.On<ProcessAuthenticationContext>().KeepOnly();
        protocol.On<ProcessSignInContext>().Drop(handler => !IsApplyResponse(handler));

        protocol
            .On<ProcessRequestContext>()
            .Drop(handler =>
                handler == OpenIddictServerHandlers.InferEndpointType.Descriptor
                || handler == OpenIddictServerAspNetCoreHandlers.ResolveRequestUri.Descriptor
            )
            .At(Stage.First)
            .Run<FindEndpoint>();
        protocol.On<ProcessErrorContext>().Run<ExplainRefusal>();
        protocol
            .On<HandleConfigurationRequestContext>()
            .Drop(handler => handler == OpenIddictServerHandlers.Discovery.AttachSigningAlgorithms.Descriptor);
        protocol.On<ApplyConfigurationResponseContext>().Run<CompleteDiscovery>();
    }

    private static bool IsApplyResponse(OpenIddictServerHandlerDescriptor handler) =>
        handler.ServiceDescriptor.ServiceType.Name.StartsWith("Apply", StringComparison.Ordinal);
}
