using System.Text.Json.Nodes;
using AuthServer.Protocol;

namespace AuthServer.Tokens.Grants;

/// <summary>What the client credentials grant and the JWT grant share once they know what is asked for.</summary>
internal sealed class MachineTokens(AuthSettings settings)
{
    public ValueTask<Result<TokenPlan, Refusal>> PlanAsync(ProtocolRequest request, TokenParameters asked, JsonObject? claims = null)
    {
        var decision = AccessDecision.Decide(request.Registry, request.Question = asked.Ask(request, settings.TokenDefaults), request.Now);
        return new(decision.Allowed ? TokenPlan.For(decision.Grant, request.Proof!.Method, request.Binding) with { Claims = claims } : decision.Refusal);
    }
}
