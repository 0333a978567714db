namespace AuthServer.Platform;

internal sealed partial class MailFeature : Feature
{
    public override void AddServices(IServiceCollection services, ServerContext server)
    {
        // A wrong file stops the start, and not the first mail.
        MailRoots.Read(server.Settings.Get<MailSettings>());
        services.AddSingleton<Mailer>();
    }

    public override Task PrepareAsync(IServiceProvider services, CancellationToken cancel)
    {
        if (services.GetRequiredService<MailSettings>() is { IsOn: true, Tls: MailTls.None, IsOnLoopback: false })
        {
            LogInTheClear(services.GetRequiredService<ILogger<MailFeature>>());
        }

        return Task.CompletedTask;
    }

    [LoggerMessage(
        LogLevel.Warning,
        "Mail:Tls is None, so whoever can read the network to the SMTP server can use the links that reset passwords"
    )]
    private static partial void LogInTheClear(ILogger logger);
}
