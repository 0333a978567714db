namespace AuthServer.Platform;

/// <summary>What a feature may know while the server is being put together.</summary>
public sealed record ServerContext(
    ServerOptions Options,
    ServerSettings Settings,
    Issuer Issuer,
    WebApplicationBuilder Builder
);

/// <summary>
/// The order of the features' middleware. All of it runs after routing, and before the protocol endpoints.
/// </summary>
public enum RequestStage
{
    /// <summary>First, since an API's caller has a hand in the path that its gateway asks for.</summary>
    Gateways,

    /// <summary>Before anything that may answer a browser with a page.</summary>
    Reader,

    /// <summary>Gives a browser a page in place of an empty 404, in its language.</summary>
    MissingPages,

    /// <summary>Before the rate limits, so that a browser's script can read their refusals.</summary>
    CrossOrigin,
    AdminErrors,
    AdminCaller,

    /// <summary>After the caller is known, since the admin API is limited by caller.</summary>
    RateLimits,
    AdminInput,
    Pages,
    RouteNames,

    /// <summary>Last, since it answers.</summary>
    BusyEndpoints,
}

public sealed record Middleware(RequestStage Stage, Action<IApplicationBuilder> AddTo);

/// <summary>The order in which features prepare, once the registry is loaded and before the server listens.</summary>
public enum StartStage
{
    /// <summary>Before anything is written, since an empty change log is what shows a new installation.</summary>
    ReplayStore,
    Operator,

    /// <summary>Before the file, which may change the scopes that stored consents are measured by.</summary>
    Upgrade,
    RegistryFile,

    /// <summary>After the file, whose scopes may name a signing algorithm that has no key yet.</summary>
    SigningKeys,
    Notices,
}

/// <summary>One folder's part in the server. This is how an upper floor registers itself with the lower ones.</summary>
public abstract class Feature
{
    public virtual StartStage PreparesAt => StartStage.Notices;

    public virtual void AddServices(IServiceCollection services, ServerContext server) { }

    public virtual void ConfigureProtocol(OpenIddictServerBuilder protocol, ServerContext server) { }

    public virtual IEnumerable<Middleware> Middleware() => [];

    public virtual void Map(IEndpointRouteBuilder routes) { }

    public virtual Task PrepareAsync(IServiceProvider services, CancellationToken cancel) => Task.CompletedTask;
}
