using System.CommandLine;

namespace AuthServer.Hosting;

/// <summary>What a feature may know while the server is being put together.</summary>
public sealed record ServerContext(ServerOptions Options, ServerSettings Settings, Issuer Issuer, WebApplicationBuilder Builder);

/// <summary>One folder's part in the program. <see cref="Features"/> lists them.</summary>
public abstract class Feature
{
    public virtual IEnumerable<Command> Commands() => [];

    public virtual void AddServices(IServiceCollection services, ServerContext server)
    {
    }

    public virtual void ConfigureProtocol(OpenIddictServerBuilder protocol, ServerContext server)
    {
    }

    /// <summary>Adds middleware. It runs after routing and before any authentication.</summary>
    public virtual void Use(IApplicationBuilder app)
    {
    }

    public virtual void Map(IEndpointRouteBuilder routes)
    {
    }

    /// <summary>Maps routes under <c>/admin/api</c>. One that does not say who may call it is the operator's alone.</summary>
    public virtual void MapAdmin(RouteGroupBuilder api)
    {
    }

    /// <summary>Runs once the registry is loaded and its file applied, before the server listens.</summary>
    public virtual Task PrepareAsync(IServiceProvider services, CancellationToken cancel) => Task.CompletedTask;
}
