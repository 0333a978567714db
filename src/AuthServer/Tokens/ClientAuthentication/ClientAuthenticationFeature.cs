using System.Net;

namespace AuthServer.Tokens;

internal sealed class ClientAuthenticationFeature : Feature
{
    public override void AddServices(IServiceCollection services, ServerContext server) =>
        services
            .AddSingleton<MemoryCollector>(provider =>
                () => Heap.Shrink(provider.GetRequiredService<RegistryStore>().Current)
            )
            .AddSingleton<HashingMemory>()
            .AddSingleton<HashingQueue>()
            .AddSingleton<SecretDigests>()
            .AddHostedService(provider => provider.GetRequiredService<SecretDigests>())
            .AddSingleton<SecretVerifier>()
            .AddSingleton<SecretAuthenticator>()
            .AddSingleton(HostLookup.OnOwnThread(Dns.GetHostAddresses))
            .AddSingleton<KeyDownloads>()
            .AddSingleton<KeyCache>()
            .AddSingleton<OwnKeys>()
            .AddSingleton<FederatedAuthenticator>()
            .AddSingleton<AssertionRules>()
            .AddSingleton<AssertionAuthenticator>()
            .AddSingleton<TlsAuthenticator>()
            .AddEnterpriseCertificates();

    public override void ConfigureProtocol(OpenIddictServerBuilder protocol, ServerContext server) =>
        protocol.Configure(options =>
            options.ClientAuthenticationMethods.UnionWith([
                ClientProof.SecretBasic,
                ClientProof.SecretPost,
                ClientProof.PrivateKeyJwt,
            ])
        );
}
