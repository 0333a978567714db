using System.Collections.Frozen;
using Microsoft.AspNetCore;
using Microsoft.Extensions.Options;
using OpenIddict.Server;
using static OpenIddict.Server.OpenIddictServerEndpointType;
using static OpenIddict.Server.OpenIddictServerEvents;

namespace AuthServer.Tokens;

/// <summary>
/// Finds the endpoint by its path. Scheme, host and prefix are always the issuer's, so there is no URL to build and
/// compare.
/// </summary>
internal sealed class FindEndpoint(Issuer issuer, RegistryStore store, IOptionsMonitor<OpenIddictServerOptions> options)
    : IOpenIddictServerHandler<ProcessRequestContext>
{
    private readonly FrozenDictionary<string, OpenIddictServerEndpointType> _endpoints = PathsIn(options.CurrentValue);

    public ValueTask HandleAsync(ProcessRequestContext context)
    {
        context.BaseUri = issuer.BaseUri;
        var path = context.Transaction.GetHttpRequest()!.Path.Value ?? "";
        context.EndpointType = _endpoints.TryGetValue(path, out var known) ? known : TenantEndpoints.At(path);

        if (context.EndpointType is Token or Introspection)
        {
            // Left to the first handler that asks, this would need the request's own services.
            ProtocolRequest.Start(context.Transaction, store.Current);
        }

        // OpenIddict wants it only where it answers a browser.
        context.RequestUri = context.EndpointType is Authorization or EndSession ? new(issuer.UrlOf(path)) : null;
        return default;
    }

    private static FrozenDictionary<string, OpenIddictServerEndpointType> PathsIn(OpenIddictServerOptions options)
    {
        (OpenIddictServerEndpointType Type, List<Uri> Paths)[] endpoints =
        [
            (Token, options.TokenEndpointUris),
            (Introspection, options.IntrospectionEndpointUris),
            (Revocation, options.RevocationEndpointUris),
            (Configuration, options.ConfigurationEndpointUris),
            (Authorization, options.AuthorizationEndpointUris),
            (PushedAuthorization, options.PushedAuthorizationEndpointUris),
            (DeviceAuthorization, options.DeviceAuthorizationEndpointUris),
            (UserInfo, options.UserInfoEndpointUris),
            (EndSession, options.EndSessionEndpointUris),
        ];
        return endpoints
            .SelectMany(endpoint =>
                endpoint
                    .Paths.SelectMany(path => new[] { $"/{path}", $"/{path}/" })
                    .Select(path => KeyValuePair.Create(path, endpoint.Type))
            )
            .ToFrozenDictionary(StringComparer.OrdinalIgnoreCase);
    }
}
