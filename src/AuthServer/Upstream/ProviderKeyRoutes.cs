using AuthServer.AdminApi;
using AuthServer.Core.Upstream;

namespace AuthServer.Upstream;

public sealed record ProviderKeyView(string Kid, ProviderKeyPurpose Purpose, bool Active, DateTimeOffset CreatedAt, string Thumbprint, PublicJwk Jwk)
{
    public static ProviderKeyView From(ProviderKey key) => new(key.Jwk.Kid!, key.Purpose, key.Active, key.CreatedAt, key.Jwk.Thumbprint(), key.Jwk);
}

internal static class ProviderKeyRoutes
{
    public static void Map(RouteGroupBuilder keys)
    {
        keys.MapGet("", List).WithSummary("List this server's keys for a provider; the oldest active one signs").Produces<ProviderKeyView[]>();
        keys.MapPost("", Add).WithSummary("Import a private key, or have one made").Produces<ProviderKeyView>(StatusCodes.Status201Created);
        keys.MapPost("/{kid}/activate", (AdminContext admin, string name, string kid) => SetActive(admin, name, kid, true)).WithSummary("Publish a key").Produces<ProviderKeyView>();
        keys.MapPost("/{kid}/deactivate", (AdminContext admin, string name, string kid) => SetActive(admin, name, kid, false))
            .WithSummary("Stop publishing a key and signing with it").Produces<ProviderKeyView>();
        keys.MapDelete("/{kid}", Delete).WithSummary("Delete a key").Produces(StatusCodes.Status204NoContent);
    }

    private static IResult List(AdminContext admin, string name) =>
        admin.Show(ProviderOperations.Find(admin.Registry, admin.Caller, name), provider => provider.Keys.Select(ProviderKeyView.From).ToList());

    private static async Task<IResult> Add(AdminContext admin, ProviderSetup setup, string name, Body<ProviderKeyInput> body) =>
        ProviderOperations.Find(admin.Registry, admin.Caller, name).Failed(out _, out var problem) || body.Then(null, input => setup.PrepareKey(name, input)).Failed(out var key, out problem)
            ? AdminContext.Answer(problem)
            : await admin.WriteAsync(draft => ProviderKeyOperations.Add(draft, admin.Caller, name, key), added => Results.Json(ProviderKeyView.From(added), statusCode: StatusCodes.Status201Created));

    private static Task<IResult> SetActive(AdminContext admin, string name, string kid, bool active) =>
        admin.WriteAsync(draft => ProviderKeyOperations.SetActive(draft, admin.Caller, name, kid, active), key => Results.Ok(ProviderKeyView.From(key)));

    private static Task<IResult> Delete(AdminContext admin, string name, string kid) =>
        admin.WriteAsync(draft => ProviderKeyOperations.Delete(draft, admin.Caller, name, kid), _ => Results.NoContent());
}
