using AuthServer.AdminConsole;
using AuthServer.Core.Operations;
using Microsoft.AspNetCore.Mvc;

namespace AuthServer.Pages.Admin;

public sealed class RequestsModel : ConsolePage
{
    /// <summary>Those that the caller can answer, and those that it has made.</summary>
    public IEnumerable<AccessRequest> Requests => Registry.All<AccessRequest>()
        .Where(request => Permissions.Grants(Registry, Caller, request.Scope)).Union(AccessRequestOperations.List(Registry, Caller)).OrderBy(request => request.Key, StringComparer.Ordinal);

    public IActionResult OnGet() => Page();

    public Task<IActionResult> OnPostApproveAsync() => WriteAsync(Read<AccessInput>(), (draft, input) => AccessOperations.Grant(draft, Caller, input));

    public Task<IActionResult> OnPostDismissAsync() => WriteAsync(
        Read<AccessInput>(), (draft, asked) => AccessRequestOperations.Dismiss(draft, Caller, asked.Scope, asked.ConsumerOrgno, asked.Audience), confirm: "Remove this request?");
}
