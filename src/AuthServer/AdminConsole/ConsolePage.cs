using AuthServer.AdminApi;
using AuthServer.Core.Operations;
using AuthServer.SignIn;
using Microsoft.AspNetCore.Http.Extensions;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.RazorPages;

namespace AuthServer.AdminConsole;

/// <summary>A value that is shown on this response and never again.</summary>
public sealed record ShownOnce(string Label, string Value);

/// <summary>A page of the console. It settles who calls before any handler runs, and holds no rule of its own: those are in the operations.</summary>
public abstract class ConsolePage : PageModel
{
    public const string OrganizationCookie = "console-organization";

    public SignedIn Session { get; private set; } = null!;

    public Caller Caller { get; private set; } = null!;

    public Registry Registry { get; private set; } = null!;

    public DateTimeOffset Now { get; private set; }

    /// <summary>Why the form that was just sent was refused.</summary>
    public Problem? Problem { get; private set; }

    public ShownOnce? Once { get; private set; }

    /// <summary>What the page edits. A form that was made from an older version of it is refused.</summary>
    public virtual RegistryEntry? Subject => null;

    public string? Handler => Request.Query["handler"];

    public override async Task OnPageHandlerExecutionAsync(PageHandlerExecutingContext context, PageHandlerExecutionDelegate next)
    {
        (Registry, Now) = (Service<RegistryStore>().Current, Service<TimeProvider>().GetUtcNow());
        context.Result = await AuthorizeAsync() ?? (await LoadAsync() is { } problem ? Explain(problem) : null);
        if (context.Result is null)
        {
            await next();
        }
    }

    public T Service<T>()
        where T : notnull => HttpContext.RequestServices.GetRequiredService<T>();

    public string? Asked(string name) => Request.Query[name].ToString().Trim() is { Length: > 0 } value ? value : null;

    /// <summary>This page's URL with one parameter changed, or without it.</summary>
    public string Here(string? name = null, string? value = null) => $"{Request.PathBase}{Request.Path}" + new QueryBuilder(
        Request.Query.Where(pair => pair.Key is not ("handler" or "saved") && pair.Key != name).Concat(value is null ? [] : [new(name!, value)]));

    public Listing<T> List<T>(IEnumerable<T> entries, Func<T, string?>? words = null)
        where T : RegistryEntry => Listing.Of(this, entries, words);

    /// <summary>Reads what the page shows. It runs before every handler, so nothing can be posted to a page that cannot be seen.</summary>
    protected virtual Task<Problem?> LoadAsync() => Task.FromResult(Load());

    protected virtual Problem? Load() => null;

    protected Problem? OperatorOnly() => Permissions.Demand(Registry, Caller, AdminRights.Operator);

    protected static Problem? Take<T>(Result<T, Problem> found, Action<T> keep)
        where T : notnull
    {
        if (found.Error is null)
        {
            keep(found.Value);
        }

        return found.Error;
    }

    protected string Sent(string name) => Request.HasFormContentType ? Request.Form[name].ToString() : "";

    /// <summary>Reads the form as the API would read the same fields as JSON.</summary>
    /// <param name="start">The values of fields that the form does not have.</param>
    protected Result<T, Problem> Read<T>(object? start = null)
        where T : class => Body<T>.Of(FormJson.Of(Request.HasFormContentType ? Request.Form : FormCollection.Empty, typeof(T))).Read(start);

    protected Task<IActionResult> WriteAsync<TInput, T>(Result<TInput, Problem> input, Func<RegistryDraft, TInput, Result<T, Problem>> operation, Func<T, IActionResult>? then = null, string? confirm = null)
        where TInput : notnull
        where T : notnull => WriteAsync(draft => input.Error is { } problem ? problem : operation(draft, input.Value), then, confirm);

    /// <param name="confirm">For a destructive action, the question to ask first. Any write that would stop a client asks too.</param>
    protected async Task<IActionResult> WriteAsync<T>(Func<RegistryDraft, Result<T, Problem>> operation, Func<T, IActionResult>? then = null, string? confirm = null)
        where T : notnull
    {
        var store = Service<RegistryStore>();
        Result<T, Problem> Guarded(RegistryDraft draft) => FindOutdated(draft) is { } outdated ? outdated : operation(draft);
        if (Sent(Confirmation.Field) != "true")
        {
            var (tried, draft) = store.Preview(Guarded);
            if (tried.Error is { } refused)
            {
                return Refuse(refused);
            }

            if (await DryRunView.OfAsync(HttpContext, draft) is var preview && (confirm is not null || preview.Impact.Count > 0))
            {
                return Confirm(confirm ?? "Save, and stop these clients?", preview);
            }
        }

        return (await store.WriteAsync(Caller, Guarded, HttpContext.RequestAborted)).Failed(out var value, out var problem) ? Refuse(problem) : then?.Invoke(value) ?? Saved();
    }

    protected IActionResult Confirm(string question, DryRunView preview)
    {
        ViewData.Model = this;
        ViewData[nameof(Confirmation)] = new Confirmation(question, preview);
        return new ViewResult { ViewName = "/Pages/Admin/Shared/Confirm.cshtml", ViewData = ViewData };
    }

    protected IActionResult Saved(string? path = null) => LocalRedirect(path is null ? Here("saved", "1") : "~/admin/" + path);

    protected IActionResult Reveal(string label, string value)
    {
        (Once, Registry) = (new(label, value), Service<RegistryStore>().Current);
        Load();
        return Page();
    }

    protected IActionResult Refuse(Problem problem)
    {
        Problem = problem;
        var page = Page();
        page.StatusCode = StatusOf(problem);
        return page;
    }

    private static int StatusOf(Problem problem) => problem.Kind switch
    {
        ProblemKind.Forbidden => StatusCodes.Status403Forbidden,
        ProblemKind.NotFound => StatusCodes.Status404NotFound,
        ProblemKind.Invalid => StatusCodes.Status400BadRequest,
        _ => StatusCodes.Status409Conflict,
    };

    private ErrorPage Explain(Problem problem) => new(problem.Kind == ProblemKind.NotFound ? "There is nothing here" : "This cannot be shown", problem.Detail)
    {
        Status = StatusOf(problem),
        BackUrl = Service<Issuer>().UrlOf("admin"),
        BackText = "Go to the console",
    };

    private Problem? FindOutdated(RegistryDraft draft) =>
        Session.CallerFor(draft.Registry, Caller.Organization, draft.Now, Caller.CorrelationId) != Caller ? Problem.Forbidden("Your rights have changed. Reload the page.")
        : Sent("version") is { Length: > 0 } version && Subject is not null && (draft.Registry.Find(Subject.GetType(), Subject.Key) is not { } current || EntityTags.Of(current) != version)
            ? Problem.Conflict("changed", "Someone has changed this since you opened it. Nothing was saved. Reload the page, and make your change again.")
        : null;

    private async Task<IActionResult?> AuthorizeAsync()
    {
        var sessions = Service<Sessions>();
        var signIn = new SignInRequest(HttpMethods.IsGet(Request.Method) ? $"{Request.Path}{Request.QueryString}" : "/admin");
        if (await sessions.CurrentAsync(HttpContext) is not { } session)
        {
            return Redirect(sessions.SignInUrl(signIn));
        }

        var chosen = Service<BrowserCookies>().Read(HttpContext, OrganizationCookie);
        if (session.Administered(Registry).OrderByDescending(orgno => orgno.Value == chosen).Cast<OrganizationId?>().FirstOrDefault() is not { } organization)
        {
            return new ErrorPage("The console is for administrators", "You administer no organisation. One of its administrators can give you that role.")
            {
                Status = StatusCodes.Status403Forbidden,
                BackUrl = Service<Issuer>().UrlOf("account"),
                BackText = "Go to your account",
            };
        }

        if (session.CallerFor(Registry, organization, Now, HttpContext.TraceIdentifier) is not { } caller)
        {
            return Redirect(sessions.SignInUrl(signIn with { RequireMfa = true }));
        }

        (Session, Caller) = (session, caller);
        return null;
    }
}

/// <summary>A write that has been tried and not kept, waiting for a yes.</summary>
public sealed record Confirmation(string Question, DryRunView Preview)
{
    public const string Field = "confirmed";
}
