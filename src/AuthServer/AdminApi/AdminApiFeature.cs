using System.Text.Json.Serialization.Metadata;

namespace AuthServer.AdminApi;

internal sealed class AdminApiFeature : Feature
{
    public override void AddServices(IServiceCollection services, ServerContext server) => services.ConfigureHttpJsonOptions(options =>
    {
        var json = options.SerializerOptions;
        (json.PropertyNamingPolicy, json.DefaultIgnoreCondition, json.Encoder) = (RegistryJson.Shown.PropertyNamingPolicy, RegistryJson.Shown.DefaultIgnoreCondition, RegistryJson.Shown.Encoder);
        json.Converters.Add(RegistryJson.Shown.Converters[0]);
        json.TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { RegistryJson.DropConfidential } };
    });

    public override void Use(IApplicationBuilder app) => app.UseMiddleware<AdminAuthorization>();
}
