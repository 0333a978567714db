using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.Extensions.Options;
using OpenIddict.Server;
using OpenIddict.Server.AspNetCore;

namespace AuthServer.Tokens;

/// <summary>
/// Hands the two busiest endpoints straight to OpenIddict's handler. The authentication middleware would call the same
/// one, after making a scope of services to find it in.
/// </summary>
internal sealed class BusyEndpoints(
    RequestDelegate next,
    IOpenIddictServerDispatcher dispatcher,
    IOpenIddictServerFactory transactions,
    IOptionsMonitor<OpenIddictServerAspNetCoreOptions> options,
    ILoggerFactory loggers
)
{
    private static readonly AuthenticationScheme Scheme = new(
        OpenIddictServerAspNetCoreDefaults.AuthenticationScheme,
        displayName: null,
        typeof(OpenIddictServerAspNetCoreHandler)
    );

    public Task InvokeAsync(HttpContext http) =>
        http.Request.Path.Value is "/token" or "/introspect" ? AnswerAsync(http) : next(http);

    private async Task AnswerAsync(HttpContext http)
    {
        var handler = new OpenIddictServerAspNetCoreHandler(
            dispatcher,
            transactions,
            options,
            loggers,
            UrlEncoder.Default
        );
        await handler.InitializeAsync(Scheme, http);
        if (!await handler.HandleRequestAsync())
        {
            throw new InvalidOperationException("OpenIddict did not answer at its own endpoint.");
        }
    }
}
