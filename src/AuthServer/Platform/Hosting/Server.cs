using System.Net.Sockets;
using AuthServer.Storage.Database;
using AuthServer.Storage.Replay;

namespace AuthServer.Platform;

/// <summary>
/// The order in which a server comes up. Each failure that an operator can mend is a <see cref="StartupException"/>.
/// </summary>
public sealed partial class Server(IReadOnlyList<Feature> features)
{
    private const int PrepareAttempts = 5;

    /// <summary>Puts the server together, and opens nothing.</summary>
    public WebApplication Build(ServerOptions options)
    {
        DataOwner.Keep(options.DataDirectory);
        return ServerBuilder.Build(options, features);
    }

    /// <summary>
    /// Opens the database and loads the registry, without listening: for commands that work on the database itself.
    /// </summary>
    public Task<WebApplication> OpenAsync(ServerOptions options, CancellationToken cancel) =>
        BuildAsync(options, app => LoadAsync(app.Services, cancel));

    public Task<WebApplication> StartAsync(ServerOptions options, CancellationToken cancel) =>
        BuildAsync(options, async app =>
        {
            foreach (var key in app.Services.GetRequiredService<ServerSettings>().UnknownKeys)
            {
                LogUnknownSetting(app.Logger, SafeText.Quote(key));
            }

            if (app.Services.GetRequiredService<ListenUrls>().OverridesPorts)
            {
                LogPortsIgnored(app.Logger);
            }

            app.Services.GetRequiredService<ServerCertificates>().Load();

            // Taken first: a second server on the same directory must stop before it writes.
            app.Services.GetRequiredService<IReplayStore>();
            await LoadAsync(app.Services, cancel);
            foreach (var feature in features.OrderBy(feature => feature.PreparesAt))
            {
                await PrepareAsync(feature, app.Services, cancel);
            }

            await app.Services.GetRequiredService<RegistryStore>().CatchUpAsync(cancel);
            await ListenAsync(app, cancel);
        });

    private async Task<WebApplication> BuildAsync(ServerOptions options, Func<WebApplication, Task> start)
    {
        var app = Build(options);
        try
        {
            PrivateFiles.CreateDirectory(options.DataDirectory);
            await start(app);
            return app;
        }
        catch (Exception exception)
        {
            var database = app.Services.GetRequiredService<DatabaseSettings>();
            await app.DisposeAsync();
            if (exception is IOException or UnauthorizedAccessException)
            {
                throw StartFailures.OfDataDirectory(exception, options.DataDirectory);
            }

            if (StartFailures.IsOfDatabase(exception))
            {
                throw StartFailures.OfDatabase(exception, database);
            }

            throw;
        }
    }

    private static async Task LoadAsync(IServiceProvider services, CancellationToken cancel)
    {
        try
        {
            await services.GetRequiredService<DatabaseOpener>().OpenAsync(cancel);
            await services.GetRequiredService<RegistryStore>().CatchUpAsync(cancel);
        }
        catch (Exception exception) when (exception is ArgumentException or SocketException or TimeoutException)
        {
            throw StartFailures.OfDatabase(exception, services.GetRequiredService<DatabaseSettings>());
        }
    }

    /// <summary>
    /// Nodes that start at once wait for each other's first writes, which can take longer than one may wait.
    /// </summary>
    private static async Task PrepareAsync(Feature feature, IServiceProvider services, CancellationToken cancel)
    {
        var store = services.GetRequiredService<RegistryStore>();
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                await feature.PrepareAsync(services, cancel);
                return;
            }
            catch (Exception exception) when (attempt < PrepareAttempts && store.IsOutage(exception))
            {
                await store.CatchUpAsync(cancel);
            }
        }
    }

    private static async Task ListenAsync(WebApplication app, CancellationToken cancel)
    {
        try
        {
            await app.StartAsync(cancel);
        }
        catch (Exception exception)
        {
            // Background work that is disposed without being stopped is logged as a crash, with a stack trace.
            await app.StopAsync(CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (exception is not StartupException && StartFailures.OfListening(exception) is { } failure)
            {
                throw failure;
            }

            throw;
        }
    }

    [LoggerMessage(
        LogLevel.Warning,
        "ASPNETCORE_HTTP_PORTS and ASPNETCORE_HTTPS_PORTS have no effect, since --urls or ASPNETCORE_URLS is set"
    )]
    private static partial void LogPortsIgnored(ILogger logger);

    [LoggerMessage(
        LogLevel.Warning,
        "{Key} is not a setting and has no effect. Check its spelling against docs/reference/settings.md"
    )]
    private static partial void LogUnknownSetting(ILogger logger, string key);
}
