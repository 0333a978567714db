using AuthServer.Onboarding;

namespace AuthServer.Pages.Admin.ClientTabs;

public sealed class ClientHandoffModel : ClientPage
{
    public HandoffSheet Sheet => Service<HandoffSheets>().For(Registry, Caller, Client.ClientId, Now).Value;
}
