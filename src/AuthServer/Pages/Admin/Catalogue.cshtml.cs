using AuthServer.AdminConsole;
using AuthServer.Core.Operations;
using Microsoft.AspNetCore.Mvc;

namespace AuthServer.Pages.Admin;

public sealed class CatalogueModel : ConsolePage
{
    public IActionResult OnGet() => Page();

    public Task<IActionResult> OnPostAskAsync() => WriteAsync(Read<AccessRequestInput>(), (draft, input) => AccessRequestOperations.Ask(draft, Caller, input));
}
