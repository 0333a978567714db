using System.Collections.Frozen;
using System.Text.Json;
using OpenIddict.Server;

namespace AuthServer.Tokens;

/// <summary>
/// The parameters that a request succeeds without, but with another result. An unknown name is ignored (RFC 6749
/// §3.2), unless it is plainly meant to be one of these.
/// </summary>
internal static class ParameterNames
{
    private const int LongestName = 40;

    // In a shorter name, one other letter makes another word.
    private const int ShortestToMistype = 5;

    private static readonly string[] OfTokenRequests =
    [
        "scope",
        "resource",
        "audience",
        "consumer_org",
        "iss_onbehalfof",
        "non_expiring",
        "pid",
        "authorization_details",
        "subject_token",
        "actor_token",
        "requested_token_type",
        "dpop_jkt",
    ];

    private static readonly string[] OfAuthorizationRequests =
    [
        "scope",
        "resource",
        "audience",
        "consumer_org",
        "iss_onbehalfof",
        "authorization_details",
        "acr_values",
        "claims",
        "max_age",
        "prompt",
        "id_token_hint",
        "idp",
        "dpop_jkt",
        "response_mode",
        "request",
        "request_uri",
    ];

    private static readonly string[] OfIntrospection = ["scope", "resource", "audience"];

    /// <summary>What the same things are called elsewhere, as <see cref="Fold"/> leaves them.</summary>
    private static readonly FrozenDictionary<string, string> OtherNames = new Dictionary<string, string>
    {
        ["scp"] = "scope",
        ["aud"] = "resource",
        ["consumer"] = "consumer_org",
        ["consumerorgno"] = "consumer_org",
        ["consumerorgnr"] = "consumer_org",
        ["consumerorgid"] = "consumer_org",
        ["consumerorganization"] = "consumer_org",
        ["consumerorganisation"] = "consumer_org",
        ["onbehalfof"] = "iss_onbehalfof",
        ["acr"] = "acr_values",
    }.ToFrozenDictionary();

    /// <summary>So that an ordinary request compares no letters.</summary>
    private static readonly FrozenSet<string> WellSpelt = FrozenSet.ToFrozenSet([
        .. OfTokenRequests,
        .. OfAuthorizationRequests,
        "grant_type",
        "client_id",
        "client_secret",
        "client_assertion",
        "client_assertion_type",
        "assertion",
        "token",
        "iss",
        "sub",
        "iat",
        "nbf",
        "exp",
        "jti",
    ]);

    /// <summary>None at logout, where a refusal would leave the person signed in.</summary>
    public static string[] ShapingAt(OpenIddictServerEndpointType endpoint) =>
        endpoint switch
        {
            OpenIddictServerEndpointType.Token => OfTokenRequests,
            OpenIddictServerEndpointType.Authorization => OfAuthorizationRequests,
            OpenIddictServerEndpointType.PushedAuthorization => OfAuthorizationRequests,
            OpenIddictServerEndpointType.DeviceAuthorization => OfAuthorizationRequests,
            OpenIddictServerEndpointType.Introspection => OfIntrospection,
            _ => [],
        };

    /// <returns>What to tell the sender, or null.</returns>
    public static string? FindMisspelt(ProtocolRequest request) => FindMisspelt(request, ShapingAt(request.Endpoint));

    public static string? FindMisspelt(ProtocolRequest request, string[] names) =>
        FindMisspelt(request.Form.GetParameters().Keys, names, request.Form.HasParameter);

    /// <summary>Among the claims of a JWT that stands in for the form. Its <c>aud</c> is this server.</summary>
    public static string? FindMisspelt(ProtocolRequest request, JsonElement claims)
    {
        var sent = claims
            .EnumerateObject()
            .Where(claim => claim.Value.ValueKind != JsonValueKind.Null)
            .Select(claim => claim.Name)
            .Where(name => name != "aud");
        return FindMisspelt(sent, ShapingAt(request.Endpoint), name => claims.Member(name) is not null);
    }

    /// <param name="isGiven">Whether a name was also sent as it should be. Nothing is lost then.</param>
    public static string? FindMisspelt(IEnumerable<string> sent, string[] names, Func<string, bool> isGiven)
    {
        bool IsLost(string meant) =>
            meant is "resource" or "audience" ? !isGiven("resource") && !isGiven("audience") : !isGiven(meant);

        foreach (var name in sent)
        {
            if (name.Length > LongestName || WellSpelt.Contains(name))
            {
                continue;
            }

            if (MeantBy(Fold(name), names) is { } meant && IsLost(meant))
            {
                return $"The server does not read {SafeText.Printable(name, LongestName)}. Name it {meant}.";
            }
        }

        return null;
    }

    private static string? MeantBy(string folded, string[] names)
    {
        if (OtherNames.TryGetValue(folded, out var known))
        {
            return names.Contains(known) ? known : null;
        }

        return Array.Find(names, name => IsMistyped(folded, Fold(name)));
    }

    /// <summary>Its letters alone. A URL that was copied from HTML has <c>amp;</c> before each name.</summary>
    private static string Fold(string name) =>
        string.Concat(name.Replace("amp;", "", StringComparison.Ordinal).Where(char.IsAsciiLetter)).ToLowerInvariant();

    /// <summary>The same, or with one letter added, lost, changed or swapped with the next.</summary>
    private static bool IsMistyped(ReadOnlySpan<char> sent, ReadOnlySpan<char> name)
    {
        if (name.Length < ShortestToMistype)
        {
            return sent.SequenceEqual(name);
        }

        var start = sent.CommonPrefixLength(name);
        sent = sent[start..];
        name = name[start..];
        while (!sent.IsEmpty && !name.IsEmpty && sent[^1] == name[^1])
        {
            sent = sent[..^1];
            name = name[..^1];
        }

        var isSwap = sent.Length == 2 && name.Length == 2 && sent[0] == name[1] && sent[1] == name[0];
        return isSwap || (sent.Length <= 1 && name.Length <= 1);
    }
}
