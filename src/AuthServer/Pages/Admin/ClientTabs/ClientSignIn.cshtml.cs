using AuthServer.Core.Upstream;
using Microsoft.AspNetCore.Mvc;

namespace AuthServer.Pages.Admin.ClientTabs;

public sealed class ClientSignInModel : ClientPage
{
    public ProviderChoice Choice => ProviderChoice.For(Registry, Client.ClientId);

    public Task<IActionResult> OnPostSaveAsync() => WriteAsync(Read<ProviderChoice>(), (draft, choice) => ProviderOperations.SetChoice(draft, Caller, Client.ClientId, choice));
}
