using static OpenIddict.Server.OpenIddictServerEvents;
using BuiltIn = OpenIddict.Server.OpenIddictServerHandlers;

namespace AuthServer.Tokens;

/// <summary>What can be done with a token after it is issued: ask about it, and revoke it.</summary>
internal sealed class IntrospectionFeature : Feature
{
    public override void ConfigureProtocol(OpenIddictServerBuilder protocol, ServerContext server)
    {
        protocol.SetIntrospectionEndpointUris("introspect").SetRevocationEndpointUris("revoke");

        protocol.On<ExtractIntrospectionRequestContext>().KeepOnly().Run<ReadForm>();
        protocol
            .On<ValidateIntrospectionRequestContext>()
            .KeepOnly(BuiltIn.Introspection.ValidateTokenParameter.Descriptor)
            .At(Stage.Authentication)
            .Run<AuthenticateClient>()
            .Run<CallersDemands>()
            .At(Stage.Replay)
            .Run<SpendSingleUses>();
        protocol.On<HandleIntrospectionRequestContext>().KeepOnly();
        protocol.On<ApplyIntrospectionResponseContext>().Run<DescribeToken>();
        WriteJsonAnswer.UseFor<ApplyIntrospectionResponseContext>(protocol);

        protocol.On<ExtractRevocationRequestContext>().KeepOnly().Run<ReadForm>();
        protocol
            .On<ValidateRevocationRequestContext>()
            .KeepOnly(BuiltIn.Revocation.ValidateTokenParameter.Descriptor)
            .At(Stage.Authentication)
            .Run<AuthenticateClient>()
            .At(Stage.Replay)
            .Run<SpendSingleUses>();
        protocol.On<HandleRevocationRequestContext>().KeepOnly().Run<RevokeToken>();
    }
}
