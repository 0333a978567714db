using System.Diagnostics.CodeAnalysis;
using AuthServer.AdminApi;
using AuthServer.Core.Operations;
using AuthServer.Core.Upstream;

namespace AuthServer.Upstream;

public sealed record ProviderView : ProviderConfiguration
{
    [SetsRequiredMembers]
    public ProviderView(Provider provider, Issuer issuer)
        : base(provider.Configuration)
    {
        (Issuer, HasClientSecret, Warnings) = (provider.Issuer, provider.ProtectedSecret is not null, [.. ProviderRules.Warnings(provider)]);
        RedirectUri = RelyingParty.RedirectUri(issuer, provider.Name);
        BackChannelLogoutUri = BackChannelLogout ? Upstream.BackChannelLogout.UrlOf(issuer, provider.Name) : null;
    }

    public string Issuer { get; init; }

    public bool HasClientSecret { get; init; }

    /// <summary>To register at the provider.</summary>
    public string RedirectUri { get; init; }

    public string? BackChannelLogoutUri { get; init; }

    public ImmutableArray<string> Warnings { get; init; }
}

internal static class ProviderRoutes
{
    public static void Map(RouteGroupBuilder api)
    {
        api.MapGet("/providers", List).WithSummary("List the upstream providers").Produces<ProviderView[]>();
        api.MapPost("/providers", Create).WithSummary("Add a provider, after checking its discovery document and keys").Produces<ProviderView>(StatusCodes.Status201Created);
        api.MapGet("/providers/{name}", Show).WithSummary("Read a provider").Produces<ProviderView>();
        api.MapPut("/providers/{name}", Update).WithSummary("Change a provider").Produces<ProviderView>();
        api.MapDelete("/providers/{name}", Delete).WithSummary("Delete a provider, with its links and the memberships that it granted").Produces(StatusCodes.Status204NoContent);
        api.MapGet("/clients/{id}/providers", ShowChoice).Allow(AdminRights.ClientWrite).WithSummary("Read how people sign in to a client").Produces<ProviderChoice>();
        api.MapPut("/clients/{id}/providers", SetChoice).Allow(AdminRights.ClientWrite).WithSummary("Choose a client's providers, their order and a default").Produces<ProviderChoice>();
    }

    private static IResult List(AdminContext admin, Issuer issuer, [AsParameters] Page page) =>
        page.Of(admin.Registry.All<Provider>(), provider => new ProviderView(provider, issuer), provider => provider.Configuration.DisplayName);

    private static IResult Show(AdminContext admin, Issuer issuer, string name) =>
        admin.Show(ProviderOperations.Find(admin.Registry, admin.Caller, name), provider => new ProviderView(provider, issuer));

    private static async Task<IResult> Create(AdminContext admin, Issuer issuer, ProviderSetup setup, Body<ProviderInput> body) =>
        body.Read().Failed(out var input, out var problem) || (await setup.CheckAsync(admin.Caller, input, admin.Http.RequestAborted)).Failed(out var ready, out problem)
            ? AdminContext.Answer(problem)
            : await admin.WriteAsync(
                draft => draft.Registry.All<Provider>().Find(input.Name) is null
                    ? ready.Save(draft, admin.Caller)
                    : Problem.Conflict("already_exists", $"There is a provider {input.Name} already. Update it instead."),
                saved => admin.Saved(saved, new ProviderView(saved, issuer), "/providers/" + saved.Name));

    private static async Task<IResult> Update(AdminContext admin, Issuer issuer, ProviderSetup setup, string name, Body<ProviderInput> body)
    {
        if (ProviderOperations.Find(admin.Registry, admin.Caller, name).Failed(out var read, out var problem) || body.Read(read.Configuration).Failed(out var input, out problem))
        {
            return AdminContext.Answer(problem);
        }

        if (input.Name != name || (await setup.CheckAsync(admin.Caller, input, admin.Http.RequestAborted)).Failed(out var ready, out problem))
        {
            return AdminContext.Answer(problem ?? Problem.Invalid("name", "A provider's name cannot change. Leave this field out."));
        }

        // The fields that the body left out were read before the check, and must not undo a write made during it.
        return await admin.UpdateAsync(
            registry => ProviderOperations.Find(registry, admin.Caller, name),
            (draft, now) => RegistryJson.Store(now) == RegistryJson.Store(read)
                ? ready.Save(draft, admin.Caller)
                : Problem.Conflict("changed_meanwhile", "The provider was changed while it was being checked. Send the request again."),
            saved => admin.Ok(saved, new ProviderView(saved, issuer)));
    }

    private static Task<IResult> Delete(AdminContext admin, string name) => admin.UpdateAsync(
        registry => ProviderOperations.Find(registry, admin.Caller, name), (draft, _) => ProviderOperations.Delete(draft, admin.Caller, name), _ => Results.NoContent());

    private static IResult ShowChoice(AdminContext admin, string id) => admin.Show(FindChoice(admin, admin.Registry, id), entry => entry.Choice);

    private static Task<IResult> SetChoice(AdminContext admin, string id, Body<ProviderChoice> body) => admin.UpdateAsync(
        registry => FindChoice(admin, registry, id),
        (draft, entry) => body.Then(entry.Choice, choice => ProviderOperations.SetChoice(draft, admin.Caller, id, choice)),
        entry => admin.Ok(entry, entry.Choice));

    private static Result<ClientProviders, Problem> FindChoice(AdminContext admin, Registry registry, string id) =>
        ClientOperations.Find(registry, admin.Caller, id).Failed(out var client, out var problem)
            ? problem
            : new ClientProviders { ClientId = id, ClientCreatedAt = client.CreatedAt, Choice = ProviderChoice.For(registry, id) };
}
