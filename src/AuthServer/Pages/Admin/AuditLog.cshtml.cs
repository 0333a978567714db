using AuthServer.Activity;
using AuthServer.AdminConsole;
using AuthServer.Audit;
using AuthServer.Storage.Audit;
using Microsoft.AspNetCore.Mvc;

namespace AuthServer.Pages.Admin;

public sealed class AuditLogModel : ConsolePage
{
    public Slice<AuditEntryView> Entries { get; private set; } = new([], null);

    public Verification? Verification { get; private set; }

    private AuditFilter Filter => new() { Actor = Asked("actor"), Action = Asked("action"), Key = Asked("key"), CorrelationId = Asked("correlation_id"), From = Asked("from"), To = Asked("to") };

    public async Task<IActionResult> OnGetAsync(CancellationToken cancel) =>
        Take(await Service<AuditTrail>().FindAsync(Caller, Filter, new() { Limit = Listing.PageSize, After = Asked("after") }, cancel), found => Entries = found) is { } problem ? Refuse(problem) : Page();

    // Asked for, since it reads the whole trail.
    public async Task<IActionResult> OnPostVerifyAsync(CancellationToken cancel) =>
        Take(await Service<AuditTrail>().VerifyAsync(Caller, Sent("head") is { Length: > 0 } head ? head : null, cancel), found => Verification = found) is { } problem ? Refuse(problem) : await OnGetAsync(cancel);

    public async Task<IActionResult> OnGetExportAsync(CancellationToken cancel)
    {
        if (Service<AuditTrail>().Export(Caller, Filter, Asked("format"), cancel).Failed(out var export, out var problem))
        {
            return Refuse(problem);
        }

        await export.ExecuteAsync(HttpContext);
        return new EmptyResult();
    }
}
