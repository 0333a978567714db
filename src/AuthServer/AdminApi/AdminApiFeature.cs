using System.Text.Json.Serialization.Metadata;
using AuthServer.AdminApi.Routes;
using AuthServer.Core.Operations.Documents;

namespace AuthServer.AdminApi;

internal sealed class AdminApiFeature : Feature
{
    public override void AddServices(IServiceCollection services, ServerContext server)
    {
        services.Configure<RouteHandlerOptions>(options => options.ThrowOnBadRequest = true);
        services.ConfigureHttpJsonOptions(options =>
        {
            var json = options.SerializerOptions;
            (json.PropertyNamingPolicy, json.DefaultIgnoreCondition, json.Encoder) = (RegistryJson.Shown.PropertyNamingPolicy, RegistryJson.Shown.DefaultIgnoreCondition, RegistryJson.Shown.Encoder);
            json.NumberHandling = RegistryJson.Shown.NumberHandling;
            json.Converters.Add(RegistryJson.Shown.Converters[0]);
            json.TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { RegistryJson.DropConfidential, RegistryDocument.PutInheritedFirst } };
        });
    }

    public override void Use(IApplicationBuilder app) => app.UseMiddleware<AdminErrors>().UseMiddleware<AdminAuthorization>();

    public override void MapAdmin(RouteGroupBuilder api)
    {
        OrganizationRoutes.Map(api.MapGroup("/organizations").WithTags("Organisations"));
        ScopeRoutes.Map(api.MapGroup("/scopes").WithTags("Scopes"));
        AccessRoutes.Map(api.MapGroup("").WithTags("Access"));
        AccessRequestRoutes.Map(api.MapGroup("/accessrequest").WithTags("Access requests"));
        DelegationRoutes.Map(api.MapGroup("/delegations").WithTags("Delegations"));
        ClientRoutes.Map(api.MapGroup("/clients").WithTags("Clients"));
        ClientPolicyRoutes.Map(api.MapGroup("/clients/{id}").WithTags("Clients"));
        ExplainRoutes.Map(api.MapGroup("").WithTags("Explanations"));
        DocumentRoutes.Map(api.MapGroup("").WithTags("Registry file"));
    }
}
