using static OpenIddict.Server.OpenIddictServerEvents;
using BuiltIn = OpenIddict.Server.OpenIddictServerHandlers.Exchange;

namespace AuthServer.Tokens;

internal sealed class TokenEndpointFeature : Feature
{
    public override void AddServices(IServiceCollection services, ServerContext server)
    {
        services.AddSingleton<TokenReads>().AddSingleton<TokenWrites>().AddSingleton<KnownSignatures>();
        services.AddSingleton<TokenStore>().AddSingleton<AccessTokenReader>().AddSingleton<PresentedTokens>();
        services.AddSingleton<TokenPruner>().AddHostedService(provider => provider.GetRequiredService<TokenPruner>());
        services.AddSingleton<MachineTokens>();
        services.AddSingleton<IGrant, ClientCredentialsGrant>().AddSingleton<IGrant, JwtBearerGrant>();
    }

    public override void ConfigureProtocol(OpenIddictServerBuilder protocol, ServerContext server)
    {
        protocol.SetTokenEndpointUris("token").AllowClientCredentialsFlow().AllowCustomFlow(GrantTypes.JwtBearer);

        protocol.On<ExtractTokenRequestContext>().KeepOnly().Run<ReadForm>();
        protocol
            .On<ValidateTokenRequestContext>()
            .KeepOnly(
                BuiltIn.ValidateGrantType.Descriptor,
                BuiltIn.ValidateAuthorizationCodeParameter.Descriptor,
                BuiltIn.ValidateRefreshTokenParameter.Descriptor,
                BuiltIn.ValidateTokenExchangeParameters.Descriptor,
                BuiltIn.ValidateProofKeyForCodeExchangeParameters.Descriptor
            )
            .At(Stage.Authentication)
            .Run<AuthenticateClient>()
            .At(Stage.Replay)
            .Run<SpendSingleUses>();
        protocol.On<HandleTokenRequestContext>().KeepOnly().Run<RunGrant>().Run<ProceedToIssue>();
        protocol.On<ProcessSignInContext>().Run<IssueTokens>();
        WriteJsonAnswer.UseFor<ApplyTokenResponseContext>(protocol);
    }
}
