using System.Text.Json;

namespace AuthServer.Tokens;

/// <summary>Writes the claims of an access token, the same for a JWT and for an opaque one.</summary>
internal static class AccessTokenClaims
{
    public static void Write(Utf8JsonWriter json, TokenPlan plan, Issuer issuer, string id, DateTimeOffset now)
    {
        var grant = plan.Grant;
        json.WriteStartObject();
        json.WriteString("iss"u8, issuer.Value);
        json.WriteString("sub"u8, plan.Subject);
        json.WriteString("client_id"u8, plan.ClientId);
        json.WriteString("azp"u8, plan.ClientId);
        if (grant.Audiences is [var audience])
        {
            json.WriteString("aud"u8, audience);
        }
        else
        {
            WriteList(json, "aud", grant.Audiences);
        }

        json.WriteString("scope"u8, plan.Scope);
        WriteRoles(json, grant);
        json.WriteNumber("iat"u8, now.ToUnixTimeSeconds());
        if (grant.Token.ExpiresAt is { } expires)
        {
            json.WriteNumber("exp"u8, expires.ToUnixTimeSeconds());
        }

        json.WriteString("jti"u8, id);
        json.WriteNumber("registry_sequence"u8, grant.Decided.Sequence!.Value);
        WriteIfSet(json, "grant_id", plan.GrantId);
        json.WriteString("token_type"u8, plan.Binding.TokenType());
        json.WriteString("client_amr"u8, plan.ClientAmr);
        WriteParties(json, plan);
        WriteIfSet(json, "purpose", grant.Purpose);
        WriteDetails(json, grant);
        WriteBinding(json, plan.Binding);
        WriteExtras(json, plan);
        json.WriteEndObject();
    }

    private static void WriteRoles(Utf8JsonWriter json, Grant grant)
    {
        if (grant.Scopes.Any(scope => scope.Role is not null))
        {
            WriteList(json, "roles", [.. grant.Scopes.Select(scope => scope.Role).OfType<string>().Distinct()]);
        }
    }

    private static void WriteParties(Utf8JsonWriter json, TokenPlan plan)
    {
        var grant = plan.Grant;
        json.WriteString("client_orgno"u8, grant.Consumer.Value);
        WriteOrganization(json, "consumer", grant.Consumer);
        if (plan.Actor is not null)
        {
            json.WritePropertyName("act");
            plan.Actor.WriteTo(json);
        }

        if (grant is not { Supplier: { } supplier, DelegationSource: { } source })
        {
            return;
        }

        WriteOrganization(json, "supplier", supplier);
        json.WriteString("delegation_source"u8, RegistryJson.NameOf(source));
        if (plan.Actor is null)
        {
            json.WriteStartObject("act"u8);
            json.WriteString("sub"u8, supplier.Value);
            json.WriteString("iss"u8, RegistryJson.NameOf(source));
            json.WriteEndObject();
        }
    }

    private static void WriteOrganization(Utf8JsonWriter json, string name, OrganizationId organization)
    {
        json.WriteStartObject(name);
        json.WriteString("authority"u8, organization.Authority);
        json.WriteString("ID"u8, organization.Qualified);
        json.WriteEndObject();
    }

    private static void WriteDetails(Utf8JsonWriter json, Grant grant)
    {
        if (grant.AuthorizationDetails is { } details)
        {
            json.WritePropertyName(AuthorizationDetails.Name);
            details.WriteTo(json);
        }
    }

    private static void WriteBinding(Utf8JsonWriter json, TokenBinding binding)
    {
        if (binding.IsBound())
        {
            json.WriteStartObject("cnf"u8);
            WriteIfSet(json, "jkt", binding.Jkt);
            WriteIfSet(json, "x5t#S256", binding.Certificate);
            json.WriteEndObject();
        }
    }

    private static void WriteExtras(Utf8JsonWriter json, TokenPlan plan)
    {
        foreach (var (name, value) in plan.Claims?.Where(claim => claim.Value is not null) ?? [])
        {
            json.WritePropertyName(name);
            value!.WriteTo(json);
        }

        if (plan.Grant.Scopes.All(scope => scope.Claims is null))
        {
            return;
        }

        var provided = plan.Grant.Scopes.SelectMany(scope => scope.Claims?.EnumerateObject().AsEnumerable() ?? []);
        var allowed = provided
            .Where(claim => ProviderClaims.MayProvide(claim.Name))
            .Where(claim => plan.Claims?.ContainsKey(claim.Name) != true)
            .DistinctBy(claim => claim.Name);
        foreach (var claim in allowed)
        {
            json.WritePropertyName(claim.Name);
            ProviderClaims.Write(json, claim.Value, plan.Subject, plan.ClientId, plan.Grant.Consumer);
        }
    }

    private static void WriteIfSet(Utf8JsonWriter json, string name, string? value)
    {
        if (value is not null)
        {
            json.WriteString(name, value);
        }
    }

    private static void WriteList(Utf8JsonWriter json, string name, IReadOnlyList<string> values)
    {
        if (values.Count == 0)
        {
            return;
        }

        json.WriteStartArray(name);
        foreach (var value in values)
        {
            json.WriteStringValue(value);
        }

        json.WriteEndArray();
    }
}
