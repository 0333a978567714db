using AuthServer.SignIn.Accounts;
using AuthServer.Storage.Database;

namespace AuthServer.SignIn;

internal sealed class SignInFeature : Feature
{
    public override void AddServices(IServiceCollection services, ServerContext server)
    {
        services.AddSingleton<BrowserCookies>().AddSingleton<Envelopes>().AddSingleton<Sessions>().AddSingleton<LoginLinks>().AddSingleton<SignInFlow>();
        services.AddSingleton<AccountStore>().AddSingleton<Passwords>().AddSingleton<Authenticators>();
        services.AddIdentityCore<Account>().AddEntityFrameworkStores<AuthServerDbContext>();
    }

    public override void MapAdmin(RouteGroupBuilder api)
    {
        MemberRoutes.Map(api.MapGroup("/organizations/{orgno}").WithTags("People"));
        PeopleRoutes.Map(api.MapGroup("").WithTags("People"));
    }
}
