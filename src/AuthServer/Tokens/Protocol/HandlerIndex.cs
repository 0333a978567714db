using System.Collections.Concurrent;
using Microsoft.Extensions.Options;
using OpenIddict.Server;
using static OpenIddict.Server.OpenIddictServerEvents;
using static OpenIddict.Server.OpenIddictServerHandlerFilters;

namespace AuthServer.Tokens;

/// <param name="Endpoint">The only one that the handler is for, if it has such a filter.</param>
internal sealed record HandlerEntry<TContext>(
    OpenIddictServerEndpointType? Endpoint,
    IOpenIddictServerHandlerFilter<TContext>[] Filters,
    IOpenIddictServerHandler<TContext>? Singleton,
    Type Type
)
    where TContext : BaseContext;

/// <summary>The handlers of each event, in their order, with all that can be resolved once.</summary>
internal sealed class HandlerIndex(IOptionsMonitor<OpenIddictServerOptions> options, IServiceProvider root)
{
    // Most handlers are another endpoint's. Those of these are passed over without asking their filters.
    private static readonly Dictionary<Type, OpenIddictServerEndpointType> EndpointFilters = new()
    {
        [typeof(RequireAuthorizationRequest)] = OpenIddictServerEndpointType.Authorization,
        [typeof(RequireConfigurationRequest)] = OpenIddictServerEndpointType.Configuration,
        [typeof(RequireDeviceAuthorizationRequest)] = OpenIddictServerEndpointType.DeviceAuthorization,
        [typeof(RequireEndSessionRequest)] = OpenIddictServerEndpointType.EndSession,
        [typeof(RequireEndUserVerificationRequest)] = OpenIddictServerEndpointType.EndUserVerification,
        [typeof(RequireIntrospectionRequest)] = OpenIddictServerEndpointType.Introspection,
        [typeof(RequireJsonWebKeySetRequest)] = OpenIddictServerEndpointType.JsonWebKeySet,
        [typeof(RequirePushedAuthorizationRequest)] = OpenIddictServerEndpointType.PushedAuthorization,
        [typeof(RequireRevocationRequest)] = OpenIddictServerEndpointType.Revocation,
        [typeof(RequireTokenRequest)] = OpenIddictServerEndpointType.Token,
        [typeof(RequireUserInfoRequest)] = OpenIddictServerEndpointType.UserInfo,
    };

    private readonly ConcurrentDictionary<Type, object> _entries = new();

    public HandlerEntry<TContext>[] For<TContext>()
        where TContext : BaseContext =>
        (HandlerEntry<TContext>[])
            _entries.GetOrAdd(typeof(TContext), static (_, index) => index.Build<TContext>(), this);

    private HandlerEntry<TContext>[] Build<TContext>()
        where TContext : BaseContext =>
        [
            .. options
                .CurrentValue.Handlers.Where(handler => handler.ContextType == typeof(TContext))
                .Select(EntryFor<TContext>),
        ];

    private HandlerEntry<TContext> EntryFor<TContext>(OpenIddictServerHandlerDescriptor handler)
        where TContext : BaseContext
    {
        var ofEndpoint = handler.FilterTypes.FirstOrDefault(EndpointFilters.ContainsKey);
        OpenIddictServerEndpointType? endpoint = ofEndpoint is null ? null : EndpointFilters[ofEndpoint];
        var filters = handler
            .FilterTypes.Where(filter => filter != ofEndpoint)
            .Select(filter => (IOpenIddictServerHandlerFilter<TContext>)root.GetRequiredService(filter))
            .ToArray();
        var service = handler.ServiceDescriptor;
        return new(
            endpoint,
            filters,
            (IOpenIddictServerHandler<TContext>?)SharedInstanceOf(handler),
            service.ServiceType
        );
    }

    /// <returns>Null if each request needs its own.</returns>
    private object? SharedInstanceOf(OpenIddictServerHandlerDescriptor handler)
    {
        var service = handler.ServiceDescriptor;
        if (service.Lifetime == ServiceLifetime.Singleton)
        {
            return service.ImplementationInstance ?? root.GetRequiredService(service.ServiceType);
        }

        if (handler.Type != OpenIddictServerHandlerType.BuiltIn)
        {
            return null;
        }

        // These are scoped only because OpenIddict's own dispatcher is.
        var needsOnlyDispatcher =
            service.ImplementationType?.GetConstructors() is [var constructor]
            && constructor.GetParameters() is [var parameter]
            && parameter.ParameterType == typeof(IOpenIddictServerDispatcher);
        return needsOnlyDispatcher ? ActivatorUtilities.CreateInstance(root, service.ImplementationType!) : null;
    }
}
