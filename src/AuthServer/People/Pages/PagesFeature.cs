using System.Text.Encodings.Web;
using System.Text.Unicode;
using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.Mvc.ApplicationParts;
using Microsoft.AspNetCore.Mvc.Controllers;
using Microsoft.AspNetCore.Mvc.Core.Infrastructure;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.RazorPages;

namespace AuthServer.People;

/// <summary>What every Razor page gets: the session, anti-forgery and the security headers.</summary>
internal sealed class PagesFeature : Feature
{
    public override void AddServices(IServiceCollection services, ServerContext server)
    {
        services
            .AddRazorPages(pages =>
            {
                // Each floor keeps its own pages, and each page names its route.
                pages.RootDirectory = "/";
                pages.Conventions.AddPageRoute("/People/Pages/SignIn/Index", "/sign-in");
            })
            .ConfigureApplicationPartManager(ForgetControllers)
            .AddMvcOptions(mvc => mvc.Filters.Add(new ExplainBadRequests()));
        services.AddSingleton<IRefusalPages, RefusalPages>();
        services.AddWebEncoders(encoders => encoders.TextEncoderSettings = new TextEncoderSettings(UnicodeRanges.All));
        services
            .AddOptions<AntiforgeryOptions>()
            .Configure<BrowserCookies>(
                (options, cookies) =>
                {
                    options.Cookie.Name = cookies.NameOf("antiforgery");
                    options.Cookie.Path = cookies.Path;
                    options.Cookie.SameSite = SameSiteMode.Lax;
                    options.Cookie.SecurePolicy = CookieSecurePolicy.SameAsRequest;
                    options.SuppressXFrameOptionsHeader = true;
                }
            );
    }

    public override IEnumerable<Middleware> Middleware() =>
        [
            new(RequestStage.Reader, app => app.UseWhen(IsForPerson, ReaderChoice.AddTo)),
            new(RequestStage.MissingPages, app => app.Use(RefusalPages.ExplainMissingAsync)),
            new(RequestStage.Pages, app =>
                app.Use((http, next) => IsPage(http) ? ServePageAsync(http, next) : next(http))
            ),
        ];

    public override void Map(IEndpointRouteBuilder routes) => routes.MapRazorPages();

    // There are none, and looking for them loads every type of the program, with the libraries that they name.
    private static void ForgetControllers(ApplicationPartManager parts)
    {
        foreach (var finder in parts.FeatureProviders.OfType<ControllerFeatureProvider>().ToList())
        {
            parts.FeatureProviders.Remove(finder);
        }
    }

    private static bool IsForPerson(HttpContext http) => IsPage(http) || Visitors.IsBrowser(http.Request);

    private static bool IsPage(HttpContext http) =>
        http.GetEndpoint()?.Metadata.GetMetadata<PageActionDescriptor>() is not null;

    private static async Task ServePageAsync(HttpContext http, RequestDelegate next)
    {
        PageHeaders.Apply(http);
        var sessions = http.RequestServices.GetRequiredService<Sessions>();
        if (await sessions.CurrentAsync(http) is not null && HttpMethods.IsPost(http.Request.Method))
        {
            // The sender chooses how long its form takes, and its session may end meanwhile, on any node.
            var body = new MemoryStream();
            await http.Request.Body.CopyToAsync(body, http.RequestAborted);
            body.Position = 0;
            http.Request.Body = body;
            await sessions.ReloadAsync(http);
        }

        await next(http);
    }

    private sealed class ExplainBadRequests : IAlwaysRunResultFilter, IAsyncPageFilter
    {
        public void OnResultExecuting(ResultExecutingContext context)
        {
            if (context.Result is IAntiforgeryValidationFailedResult)
            {
                var http = context.HttpContext;
                var issuer = http.RequestServices.GetRequiredService<Issuer>();
                context.Result = new ErrorPage(
                    Phrase("This form has expired"),
                    Phrase(
                        "Nothing was changed. "
                            + "You may have signed in or out in another tab, or your browser may be blocking cookies."
                    )
                )
                {
                    BackUrl = issuer.UrlOf(http.Request.Path.ToUriComponent() + http.Request.QueryString),
                };
            }
        }

        public void OnResultExecuted(ResultExecutedContext context) { }

        public Task OnPageHandlerSelectionAsync(PageHandlerSelectedContext context) => Task.CompletedTask;

        // With no handler for the method, the framework would render the page without the checks that its handlers
        // make.
        public Task OnPageHandlerExecutionAsync(PageHandlerExecutingContext context, PageHandlerExecutionDelegate next)
        {
            if (context.HandlerMethod is not null || context.ActionDescriptor.HandlerMethods.Count == 0)
            {
                return next();
            }

            context.Result = new ErrorPage(
                Phrase("This page cannot do that"),
                Phrase("It does not take this kind of request. Nothing was changed.")
            )
            {
                Status = StatusCodes.Status405MethodNotAllowed,
                BackUrl = context.HttpContext.RequestServices.GetRequiredService<Issuer>().UrlOf("/"),
                BackText = Phrase("Go to the front page"),
            };
            return Task.CompletedTask;
        }
    }
}
