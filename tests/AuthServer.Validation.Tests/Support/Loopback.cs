using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;

namespace AuthServer.Validation.Tests;

public static class Loopback
{
    /// <summary>A host on a free port that reads no settings from the machine.</summary>
    public static WebApplicationBuilder CreateBuilder(string scheme = "http")
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrel().UseUrls($"{scheme}://127.0.0.1:0");
        builder.Services.AddRouting();
        return builder;
    }
}
