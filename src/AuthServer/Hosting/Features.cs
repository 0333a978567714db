namespace AuthServer.Hosting;

public static class Features
{
    /// <summary>Middleware runs in this order.</summary>
    public static IReadOnlyList<Feature> All { get; } =
    [
        new Activity.ActivityFeature(),
        new AdminApi.AdminApiFeature(),
        new AdminApi.ApiReferenceFeature(),
        new Assets.AssetsFeature(),
        new Audit.AuditFeature(),
        new Tokens.Binding.BindingFeature(),
        new Cli.CliFeature(),
        new ClientAuthentication.ClientAuthenticationFeature(),
        new Cluster.ClusterFeature(),
        new Consents.ConsentsFeature(),
        new Credentials.CredentialsFeature(),
        new Demo.DemoFeature(),
        new Tokens.Exchange.ExchangeFeature(),
        new HealthFeature(),
        new Protocol.HelpPagesFeature(),
        new Tokens.Introspection.IntrospectionFeature(),
        new Keys.KeysFeature(),
        new Licensing.LicensingFeature(),
        new Maintenance.MaintenanceFeature(),
        new Onboarding.OnboardingFeature(),
        new OpenId.OpenIdFeature(),
        new Upstream.ProviderJwksFeature(),
        new RateLimits.RateLimitsFeature(),
        new SignIn.PagesFeature(),
        new Tokens.Refresh.RefreshFeature(),
        new RegistryFile.RegistryFileFeature(),
        new ServeFeature(),
        new SignIn.SignInFeature(),
        new Telemetry.TelemetryFeature(),
        new Tokens.TokenEndpointFeature(),
        new Upstream.UpstreamFeature(),
    ];
}
