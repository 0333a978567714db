using AuthServer.AdminConsole;
using AuthServer.Upstream;
using Microsoft.AspNetCore.Mvc;

namespace AuthServer.Pages.Admin;

public sealed class ProvidersModel : ConsolePage
{
    public IActionResult OnGet() => Page();

    public async Task<IActionResult> OnPostCreateAsync()
    {
        var read = Read<ProviderInput>();
        var provider = read.Error is not null ? read.Error
            : Registry.All<Core.Upstream.Provider>().Find(read.Value.Name) is not null ? Problem.Invalid("name", "A provider has this name. Choose another, or open that one.")
            : await Service<ProviderSetup>().CheckAsync(Caller, read.Value, HttpContext.RequestAborted);
        return await WriteAsync(provider, (draft, checkedProvider) => checkedProvider.Save(draft, Caller), saved => Saved($"providers/{saved.Name}?saved=1"));
    }

    protected override Problem? Load() => OperatorOnly();
}
