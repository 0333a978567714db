namespace AuthServer.Keys;

internal sealed class KeysFeature : Feature
{
    public override void AddServices(IServiceCollection services, ServerContext server) => services.AddSingleton<KeyRing>();

    public override void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/jwk", Jwks);
        routes.MapGet("/.well-known/jwks.json", Jwks);
    }

    public override async Task PrepareAsync(IServiceProvider services, CancellationToken cancel) =>
        await services.GetRequiredService<KeyRing>().SignerAsync(services.GetRequiredService<AuthSettings>().SigningAlgorithm);

    private static IResult Jwks(KeyRing ring) => Results.Json(new { keys = ring.Published });
}
