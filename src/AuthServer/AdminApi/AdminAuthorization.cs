using AuthServer.Protocol;
using AuthServer.Tokens;

namespace AuthServer.AdminApi;

/// <summary>A route may be called with any one of these rights. The last such metadata on a route counts.</summary>
public sealed record AdminAccess(AdminRights AnyOf);

public static class AdminRoutes
{
    public static RouteGroupBuilder MapAdminGroup(this IEndpointRouteBuilder routes) => routes.MapGroup("/admin/api").Allow(AdminRights.Operator);

    public static TBuilder Allow<TBuilder>(this TBuilder route, AdminRights anyOf)
        where TBuilder : IEndpointConventionBuilder => route.WithMetadata(new AdminAccess(anyOf));
}

/// <summary>Settles who calls before any of the request's body is read.</summary>
internal sealed class AdminAuthorization(RequestDelegate next, AdminTokens tokens, Issuer issuer)
{
    public Task InvokeAsync(HttpContext http) => http.GetEndpoint()?.Metadata.GetMetadata<AdminAccess>() is { } access ? AuthorizeAsync(http, access) : next(http);

    private async Task AuthorizeAsync(HttpContext http, AdminAccess access)
    {
        http.Response.Headers.CacheControl = "no-store";
        if ((await tokens.AuthenticateAsync(http)).Failed(out var caller, out var refusal))
        {
            http.Response.Headers.WWWAuthenticate = PresentedTokens.ChallengeFor(refusal);
            await RefusalResponse.WriteAsync(http, issuer, refusal);
        }
        else if (!caller.HasAny(access.AnyOf))
        {
            var wanted = AdminScope.All.Where(scope => access.AnyOf.HasFlag(scope.Right)).Select(scope => scope.Subscope);
            http.Response.Headers.WWWAuthenticate = "Bearer error=\"insufficient_scope\"";
            await AdminContext.Answer(Problem.Forbidden($"This needs one of the administrative scopes {string.Join(", ", wanted)}. The operator grants them.")).ExecuteAsync(http);
        }
        else
        {
            http.Features.Set(caller);
            await next(http);
        }
    }
}
