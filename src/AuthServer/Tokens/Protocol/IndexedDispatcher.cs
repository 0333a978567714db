using Microsoft.AspNetCore;
using Microsoft.Extensions.Options;
using OpenIddict.Server;
using static OpenIddict.Server.OpenIddictServerEvents;

namespace AuthServer.Tokens;

/// <summary>
/// Runs OpenIddict's handlers as its own dispatcher does. That one searches all handlers and resolves each filter anew
/// for every event of every request.
/// </summary>
internal sealed class IndexedDispatcher(IOptionsMonitor<OpenIddictServerOptions> options, IServiceProvider root)
    : IOpenIddictServerDispatcher
{
    private readonly HandlerIndex _index = new(options, root);

    public async ValueTask DispatchAsync<TContext>(TContext context)
        where TContext : BaseContext
    {
        var asRequest = context as BaseRequestContext;
        var asValidating = context as BaseValidatingContext;
        foreach (var (endpoint, filters, singleton, type) in _index.For<TContext>())
        {
            if (endpoint is not null && endpoint != context.EndpointType)
            {
                continue;
            }

            var active = true;
            for (var i = 0; active && i < filters.Length; i++)
            {
                active = await filters[i].IsActiveAsync(context);
            }

            if (!active)
            {
                continue;
            }

            var handler = singleton ?? (IOpenIddictServerHandler<TContext>)ScopeOf(context).GetRequiredService(type);
            await handler.HandleAsync(context);
            if (
                asRequest is { IsRequestHandled: true } or { IsRequestSkipped: true }
                || asValidating is { IsRejected: true }
            )
            {
                return;
            }
        }
    }

    private static IServiceProvider ScopeOf(BaseContext context) =>
        context.Transaction.GetHttpRequest()!.HttpContext.RequestServices;
}
