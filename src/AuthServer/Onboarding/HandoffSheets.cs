using AuthServer.Core.Operations;

namespace AuthServer.Onboarding;

public sealed class OnboardingSettings
{
    [Setting("Auth:Environment", "What hand-off sheets call this server, such as Test or Production. Default: the issuer's host.")]
    public string? Environment { get; init; }
}

/// <summary>What a new consumer needs to call an API. It never holds a credential.</summary>
public sealed record HandoffSheet(string Environment, string Authority, string TokenEndpoint, string JwksUri, string ClientId, IReadOnlyList<HandoffApi> Apis);

/// <param name="Refusal">Why the request would be refused today, if it would.</param>
/// <param name="Curl">For a client with a secret. It reads <c>AUTHSERVER_CLIENT_SECRET</c>.</param>
/// <param name="Check">The go-live check. It reads the same, or <c>KEY_FILE</c>.</param>
public sealed record HandoffApi(ScopeName Scope, string DefaultScope, string ExpectedAudience, string? ExpectedRole, OrganizationId ConsumerOrgno, string? Refusal, string? Curl, string Check);

public sealed class HandoffSheets(Issuer issuer, OnboardingSettings onboarding, AuthSettings auth)
{
    private const int MostApis = 50;

    /// <summary>The client's owner sees all of it. A provider sees the part for those of its scopes that the client can use.</summary>
    public Result<HandoffSheet, Problem> For(Registry registry, Caller caller, string clientId, DateTimeOffset now)
    {
        var owned = ClientOperations.Find(registry, caller, clientId);
        var client = registry.Clients.Find(clientId);
        List<HandoffApi> apis = client is null ? [] :
        [
            .. client.Scopes.Where(name => owned.Error is null || Permissions.Provides(registry, caller, name)).Select(name => registry.Scopes.Find(name.Value)).OfType<Scope>()
                .SelectMany(scope => Describe(registry, client, scope, now)).Where(api => owned.Error is null || api.Refusal is null).Take(MostApis),
        ];
        return owned.Error is not null && apis.Count == 0
            ? Problem.NotFound($"There is no client {SafeText.Quote(clientId)} of yours, or with access to a scope of yours. Check the id, and grant access first.")
            : new HandoffSheet(onboarding.Environment ?? issuer.BaseUri.Authority, issuer.Value, issuer.UrlOf("token"), issuer.UrlOf("jwk"), clientId, apis);
    }

    private static string Quote(string text) => $"'{text.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    private List<HandoffApi> Describe(Registry registry, Client client, Scope scope, DateTimeOffset now)
    {
        var customers = registry.Delegations.Lookup(Delegation.BySupplier(client.Owner)).Where(row => row.Scope == scope.Name && row.IsLive(now) && client.SupplierOrgno is null);
        List<HandoffApi> all =
        [
            .. from consumer in customers.Select(row => row.ConsumerOrgno).Prepend(client.ClientOrgno).Distinct().Take(MostApis)
               from resource in scope.Audiences.Cast<string?>().DefaultIfEmpty()
               select Describe(registry, client, scope, consumer, resource, now),
        ];
        return all.Exists(api => api.Refusal is null) ? all.FindAll(api => api.Refusal is null) : all[..1];
    }

    private HandoffApi Describe(Registry registry, Client client, Scope scope, OrganizationId consumer, string? resource, DateTimeOffset now)
    {
        var hasSecret = client.Secrets.Any(secret => secret.IsUsable(now));
        var strength = scope.MinClientAuth == CredentialStrength.Secret && hasSecret ? CredentialStrength.Secret
            : !client.Keys.IsEmpty ? CredentialStrength.Key
            : hasSecret && scope.MinClientAuth == CredentialStrength.Key ? CredentialStrength.Secret
            : CredentialStrength.Certificate;
        var grantType = strength != CredentialStrength.Secret && !client.GrantTypes.Contains(GrantTypes.ClientCredentials) ? GrantTypes.JwtBearer : GrantTypes.ClientCredentials;
        var question = new DecisionRequest
        {
            ClientId = client.ClientId,
            Credential = new(strength),
            GrantType = grantType,
            Scopes = [scope.Name.Value],
            Resources = resource is null ? [] : [resource],
            ConsumerOrg = consumer,
            SenderConstrained = scope.SenderConstrained,
            Defaults = auth.TokenDefaults,
        };

        var audience = resource ?? Audience.ImpliedBy(scope.Name.Prefix);
        var asks = new (string Name, string? Value)[] { ("scope", scope.Name.Value), ("resource", resource), ("consumer_org", consumer == client.ClientOrgno ? null : consumer.Value) }.Where(ask => ask.Value is not null).ToList();
        var curl = $"curl -s {Quote(issuer.UrlOf("token"))} -u \"{client.ClientId}:$AUTHSERVER_CLIENT_SECRET\" -d grant_type=client_credentials"
            + string.Concat(asks.Select(ask => $" --data-urlencode {Quote($"{ask.Name}={ask.Value}")}"));
        var check = $"authserver check --server {Quote(issuer.Value)} --as {client.ClientId}"
            + (strength == CredentialStrength.Secret ? "" : " --key-file \"$KEY_FILE\"") + (strength == CredentialStrength.Certificate ? " --certificate \"$CERTIFICATE_FILE\"" : "")
            + (grantType == GrantTypes.JwtBearer ? " --auth jwt_grant" : "") + (scope.SenderConstrained ? " --dpop-key-file \"$KEY_FILE\"" : "")
            + string.Concat(asks.Select(ask => $" --{ask.Name.Replace('_', '-')} {Quote(ask.Value!)}")) + $" --audience {Quote(audience)}" + (scope.Role is null ? "" : $" --role {Quote(scope.Role)}");
        return new(
            scope.Name, audience.TrimEnd('/') + Audience.DefaultScopeSuffix, audience, scope.Role, consumer, AccessDecision.Decide(registry, question, now).Refusal?.Description,
            strength == CredentialStrength.Secret && !scope.SenderConstrained ? curl : null, check);
    }
}
