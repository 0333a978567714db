using System.Text.Json;
using AuthServer.Storage.Protection;

namespace AuthServer.Platform;

/// <summary>Puts the server together from its settings and features. It opens nothing and does not listen.</summary>
internal static class ServerBuilder
{
    public const string PolicyCacheName = "AuthorizationPolicyCache";

    private static readonly Endpoint TokenEndpoint = new(requestDelegate: null, metadata: null, "/token");

    public static WebApplication Build(ServerOptions options, IReadOnlyList<Feature> features)
    {
        var builder = WebApplication.CreateEmptyBuilder(
            new()
            {
                ApplicationName = typeof(ServerBuilder).Assembly.GetName().Name,
                EnvironmentName = Environments.Production,
            }
        );
        AddSources(builder.Configuration, options);
        var settings = new ServerSettings(builder.Configuration);
        var urls = ListenUrls.Choose(options.Urls, builder.Configuration);
        var server = new ServerContext(
            options,
            settings,
            Issuer.Choose(settings.Get<AuthSettings>().Issuer, urls.All[0]),
            builder
        );

        var database = settings.Get<StorageSettings>().DatabaseIn(options.DataDirectory);
        WarmUp.Begin(database);

        builder
            .WebHost.UseKestrelCore()
            .UseKestrelHttpsConfiguration()
            .ConfigureKestrel(
                (context, kestrel) =>
                {
                    kestrel.AddServerHeader = false;
                    kestrel.Limits.MaxRequestBodySize = 1024 * 1024;
                    ServerCertificates.Attach(kestrel);
                    kestrel.Configure(context.Configuration.GetSection("Kestrel"));
                }
            )
            .UseUrls(urls.All);
        builder.Logging.AddConfiguration(builder.Configuration.GetSection("Logging"));
        if (!options.Isolated)
        {
            ServiceManagers.AddTo(builder);
        }

        var services = builder.Services;
        settings.AddTo(services);
        services
            .AddSingleton(options)
            .AddSingleton(settings)
            .AddSingleton(server.Issuer)
            .AddSingleton(urls)
            .AddSingleton(TimeProvider.System);
        services
            .AddSingleton<ServerCertificates>()
            .AddHostedService(provider => provider.GetRequiredService<ServerCertificates>());
        services.Configure<ConsoleLifetimeOptions>(lifetime => lifetime.SuppressStatusMessages = true);
        services.AddRouting().AddAuthorization().AddAuthentication();
        services.AddStorage(
            database,
            new MasterKeySource(settings.Get<AuthSettings>().MasterKey, options.DataDirectory)
        );
        var protocol = services.AddOpenIddict().AddServer();
        foreach (var feature in features)
        {
            feature.ConfigureProtocol(protocol, server);
        }

        foreach (var feature in features)
        {
            feature.AddServices(services, server);
        }

        // This cache compiles every route at start, to look for authorization policies. We have none.
        foreach (var cache in services.Where(service => service.ServiceType.Name == PolicyCacheName).ToList())
        {
            services.Remove(cache);
        }

        options.ConfigureServices?.Invoke(services);
        return AddPipeline(builder.Build(), features);
    }

    private static void AddSources(ConfigurationManager configuration, ServerOptions options)
    {
        // Below Warning these log whole requests, assertions and query strings included.
        string[] quiet = ["Microsoft", "OpenIddict", "System.Net.Http"];
        configuration.AddInMemoryCollection(
            quiet.Select(category => KeyValuePair.Create($"Logging:LogLevel:{category}", (string?)"Warning"))
        );

        // Each failure that these report is also thrown, and reported with its cause by whoever catches it.
        string[] silent = ["Microsoft.EntityFrameworkCore", "Microsoft.Extensions.Hosting.Internal.Host"];
        configuration.AddInMemoryCollection(
            silent.Select(category => KeyValuePair.Create($"Logging:LogLevel:{category}", (string?)"Critical"))
        );
        if (!options.Isolated)
        {
            configuration.AddEnvironmentVariables("ASPNETCORE_");
            AddSettingsFile(configuration);
            configuration.AddEnvironmentVariables();
            configuration.AddInMemoryCollection(SettingFiles.Read(configuration));
        }

        configuration.AddInMemoryCollection(options.Overrides);
        CheckLogLevels(configuration);
    }

    private static void AddSettingsFile(ConfigurationManager configuration)
    {
        try
        {
            configuration.AddJsonFile("appsettings.json", optional: true, reloadOnChange: false);
        }
        catch (InvalidDataException exception)
        {
            // The parser's own message quotes the text from the fault onwards, passwords included.
            var cause = exception.GetBaseException() is JsonException json
                ? $"Correct line {json.LineNumber + 1}, at position {json.BytePositionInLine + 1}."
                : exception.GetBaseException().Message;
            throw new StartupException($"appsettings.json is not valid JSON. {cause}");
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new StartupException(
                $"appsettings.json cannot be read: {exception.Message} Let the user {Environment.UserName} read it.",
                exception
            );
        }
    }

    // The framework's own refusal does not name the key.
    private static void CheckLogLevels(ConfigurationManager configuration)
    {
        foreach (var (key, value) in configuration.GetSection("Logging").AsEnumerable())
        {
            var isLevel = key.Contains(":LogLevel:", StringComparison.OrdinalIgnoreCase);
            if (isLevel && !string.IsNullOrEmpty(value) && !Enum.TryParse<LogLevel>(value, ignoreCase: true, out _))
            {
                throw new StartupException($"{key} must be one of {string.Join(", ", Enum.GetNames<LogLevel>())}.");
            }
        }
    }

    private static WebApplication AddPipeline(WebApplication app, IReadOnlyList<Feature> features)
    {
        app.UseMiddleware<CorrelationId>();
        app.UseMiddleware<PublicAddress>();
        app.UseMiddleware<FailClosed>();

        // Routing passes over a request that has its endpoint, so the first token does not wait for every route to be
        // compiled.
        app.Use(
            (http, next) =>
            {
                http.SetEndpoint(http.Request.Path == "/token" ? TokenEndpoint : null);
                return next(http);
            }
        );
        app.UseRouting();
        foreach (var middleware in features.SelectMany(feature => feature.Middleware()).OrderBy(each => each.Stage))
        {
            middleware.AddTo(app);
        }

        // OpenIddict answers the protocol endpoints from within authentication.
        app.UseAuthentication();
        app.UseAuthorization();

        foreach (var feature in features)
        {
            feature.Map(app);
        }

        return app;
    }
}
