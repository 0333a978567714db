namespace AuthServer.ClientAuthentication.Certificates;

public static class CertificateServices
{
    public static IServiceCollection AddEnterpriseCertificates(this IServiceCollection services) => services
        .AddSingleton<RevocationLists>()
        .AddSingleton(provider => TrustedAuthorities.Load(provider.GetRequiredService<IConfiguration>()).Failed(out var authorities, out var fault)
            ? throw new InvalidOperationException(fault)
            : new EnterpriseCertificates(authorities, provider.GetRequiredService<RevocationLists>(), provider.GetRequiredService<TimeProvider>()))
        .AddHostedService<RevocationListRefresher>();

    private sealed class RevocationListRefresher(EnterpriseCertificates certificates, TimeProvider time) : BackgroundService
    {
        private readonly PeriodicTimer _timer = new(TimeSpan.FromMinutes(1), time);

        public override void Dispose()
        {
            _timer.Dispose();
            base.Dispose();
        }

        protected override async Task ExecuteAsync(CancellationToken stoppingToken)
        {
            while (certificates.IsConfigured && await _timer.WaitForNextTickAsync(stoppingToken))
            {
                await certificates.MaintainAsync().WaitAsync(stoppingToken);
            }
        }
    }
}
