using System.Text.RegularExpressions;

namespace AuthServer.SignIn;

/// <summary>What every page tells the browser: run and load only our own files, and let nobody frame it.</summary>
public static partial class PageHeaders
{
    // form-action stands last, so that it can be widened.
    private const string Policy = "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self' data:; connect-src 'self'; base-uri 'none'; frame-ancestors 'none'; form-action 'self'";

    public static void Apply(HttpContext http)
    {
        var headers = http.Response.Headers;
        if (headers.ContentSecurityPolicy.Count == 0)
        {
            headers.ContentSecurityPolicy = Policy;
        }

        (headers.XFrameOptions, headers.CacheControl, headers.Pragma) = ("DENY", "no-cache, no-store", "no-cache");

        // Some pages have a secret in their URL.
        headers["Referrer-Policy"] = "no-referrer";
    }

    /// <summary>Lets this page's forms end up at another origin. Browsers check every redirect that follows a form.</summary>
    public static void AllowFormTarget(HttpContext http, string url)
    {
        Apply(http);
        if (Uri.TryCreate(url, UriKind.Absolute, out var uri))
        {
            // A policy cannot name an IPv6 host, or the host of an app's own scheme.
            var source = uri.Scheme is "http" or "https" && PlainHost().IsMatch(uri.IdnHost) ? $"{uri.Scheme}://{uri.IdnHost}:{uri.Port}" : uri.Scheme + ":";
            http.Response.Headers.ContentSecurityPolicy = $"{http.Response.Headers.ContentSecurityPolicy} {source}";
        }
    }

    [GeneratedRegex(@"\A[A-Za-z0-9.-]+\z")]
    private static partial Regex PlainHost();
}
