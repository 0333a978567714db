using AuthServer.Activity;
using AuthServer.AdminConsole;
using AuthServer.Core.Credentials;
using AuthServer.Core.Operations;
using AuthServer.Credentials;
using AuthServer.SignIn;
using Microsoft.AspNetCore.Mvc;

namespace AuthServer.Pages.Admin;

public sealed class IndexModel : ConsolePage
{
    private const int Few = 6;

    public int Waiting { get; private set; }

    public List<Expiry> Expiring { get; private set; } = [];

    public List<Client> LockedOut { get; private set; } = [];

    public IReadOnlyList<RefusalView> Refusals { get; private set; } = [];

    public List<TimelinePointView> Timeline { get; private set; } = [];

    public async Task OnGetAsync(CancellationToken cancel)
    {
        var report = Service<ExpiryWatch>().Report();
        Waiting = AccessRequestOperations.List(Registry, Caller).Count();
        Expiring = [.. report.Expiring.Where(expiry => Caller.IsOperator || expiry.Organization == Caller.Organization).OrderBy(expiry => expiry.ExpiresAt)];
        LockedOut = [.. report.LockedOut.Where(client => ClientOperations.Find(Registry, Caller, client.ClientId).Error is null)];
        Refusals = (await Service<RefusalLog>().FindAsync(Caller, new(), new() { Limit = Few }, cancel)).Value.Items;
        Timeline = (await Service<UsageReports>().TimelineAsync(Caller, new() { From = $"{Now.AddDays(-13):yyyy-MM-dd}", Interval = "day" }, cancel)).Value;
    }

    /// <summary>Only a preference: every request checks that the person administers the organisation.</summary>
    public IActionResult OnPostSwitch()
    {
        Service<BrowserCookies>().Write(HttpContext, OrganizationCookie, OrganizationId.TryParse(Sent("orgno"), out var orgno) ? orgno.Value : "");
        return Saved("");
    }
}
