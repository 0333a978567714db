using System.Net;
using System.Text.Json;
using AuthServer.Storage.Replay;
using Microsoft.AspNetCore;
using OpenIddict.Abstractions;
using OpenIddict.Server;

namespace AuthServer.Tokens;

/// <summary>
/// What the handlers of one request have found out so far. All of them see one registry and one time.
/// </summary>
public sealed class ProtocolRequest(
    OpenIddictServerTransaction transaction,
    HttpContext http,
    Registry registry,
    DateTimeOffset now
)
{
    // Every handler looks it up, so it is short.
    private const string PropertyName = "rq";

    public HttpContext Http { get; } = http;

    public Registry Registry { get; private set; } = registry;

    public DateTimeOffset Now { get; private set; } = now;

    public OpenIddictServerEndpointType Endpoint => transaction.EndpointType;

    public OpenIddictRequest Form => transaction.Request ??= new();

    public bool IsJwtGrant =>
        Endpoint == OpenIddictServerEndpointType.Token && Text("grant_type") == GrantTypes.JwtBearer;

    public bool IsDevicePoll =>
        Endpoint == OpenIddictServerEndpointType.Token && Text("grant_type") == GrantTypes.DeviceCode;

    public IPAddress Address => PublicAddress.Of(Http);

    /// <summary>The client id that the caller gave, proved or not.</summary>
    public string? ClaimedClientId { get; set; }

    /// <summary>Set once a credential has matched.</summary>
    public ClientProof? Proof { get; set; }

    /// <summary>The claims of the proof, if it is a JWT that the client itself has written.</summary>
    public JsonElement? OwnAssertion =>
        Proof is { Assertion: { } claims } && claims.Text("iss") == Proof.ClientId ? claims : null;

    /// <summary>A credential came beside a JWT grant, and was refused.</summary>
    public bool HasBadCredentialBesideGrant { get; set; }

    /// <summary>Set once the client has passed step 2.</summary>
    public Client? Client { get; set; }

    /// <summary>What must not have been used before, each with the refusal for when it has.</summary>
    public List<(SingleUse Item, Reason Reused)> SingleUses { get; } = [];

    /// <summary>The key or certificate that the caller has proved to hold, to which its tokens are bound.</summary>
    public TokenBinding Binding { get; set; }

    /// <summary>What the decision was asked, if the request came that far.</summary>
    public DecisionRequest? Question { get; set; }

    public TokenPlan? Plan { get; set; }

    public Refusal? Refusal { get; set; }

    /// <summary>
    /// The exact cause of a refusal that the caller is told less about. For the log and the client's owner.
    /// </summary>
    public string? PrivateDetail { get; set; }

    public static ProtocolRequest Of(OpenIddictServerTransaction transaction)
    {
        if (transaction.Properties.TryGetValue(PropertyName, out var known))
        {
            return (ProtocolRequest)known!;
        }

        var services = transaction.GetHttpRequest()!.HttpContext.RequestServices;
        return Start(transaction, services.GetRequiredService<RegistryStore>().Current);
    }

    public static ProtocolRequest Start(OpenIddictServerTransaction transaction, Registry registry)
    {
        var http = transaction.GetHttpRequest()!.HttpContext;
        var request = new ProtocolRequest(transaction, http, registry, transaction.Options.TimeProvider.GetUtcNow());
        transaction.Properties[PropertyName] = request;
        http.Features.Set(request);
        return request;
    }

    /// <summary>The sender chooses how long its body takes, so the request counts from when that has arrived.</summary>
    public void StartAnew(Registry current)
    {
        Registry = current;
        Now = transaction.Options.TimeProvider.GetUtcNow();
    }

    /// <summary>A parameter's value. An empty one counts as absent (RFC 6749 §3.2).</summary>
    public string? Text(string name) => (string?)Form[name] is { Length: > 0 } value ? value : null;

    /// <summary>Refuses without saying why, since the caller has not proved who it is.</summary>
    public Refusal Unauthenticated(string cause)
    {
        PrivateDetail = cause;
        return DecisionReasons.ClientAuthenticationFailed.Refuse();
    }
}
