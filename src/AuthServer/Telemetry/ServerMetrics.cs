using System.Diagnostics.Metrics;
using AuthServer.Protocol;
using AuthServer.Storage.Redis;
using AuthServer.Tokens;

namespace AuthServer.Telemetry;

/// <summary>Every label value comes from a list in the program. None is a client, a scope or a person, so no caller can add a series.</summary>
internal sealed class ServerMetrics : IProtocolObserver
{
    private readonly Counter<long> _issued;
    private readonly Counter<long> _refused;

    public ServerMetrics(IMeterFactory meters, RegistryStore store, RedisConnection? redis = null)
    {
        var meter = meters.Create(Tracing.Name);
        _issued = meter.CreateCounter<long>("authserver.tokens.issued", description: "Access tokens issued");
        _refused = meter.CreateCounter<long>("authserver.refusals", description: "Requests refused by a protocol endpoint");
        meter.CreateObservableGauge("authserver.registry.age", () => store.Age.TotalSeconds, "s", "How long ago the database confirmed this node's registry");
        meter.CreateObservableGauge("authserver.registry.sequence", () => store.Sequence, description: "The last change that this node has taken in");
        if (redis is not null)
        {
            meter.CreateObservableGauge("authserver.redis.connected", () => redis.IsConnected ? 1 : 0, description: "1 while this node is connected to Redis");
        }
    }

    // A token is issued only for a grant type that the server has.
    public void Issued(ProtocolRequest request, TokenPlan plan) => _issued.Add(1, new("grant_type", request.Form.GrantType), new("client_amr", plan.ClientAmr));

    public void Refused(ProtocolRequest request, Refusal refusal)
    {
        _refused.Add(1, new("route", NameProtocolRoutes.RouteOf(request.Endpoint)), new("reason", refusal.Reason.Code));
        System.Diagnostics.Activity.Current?.SetTag("authserver.reason", refusal.Reason.Code);
    }
}
