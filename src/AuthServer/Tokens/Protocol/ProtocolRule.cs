using OpenIddict.Server;
using static OpenIddict.Server.OpenIddictServerEvents;

namespace AuthServer.Tokens;

/// <summary>One rule of a protocol endpoint, as an OpenIddict handler that fits any of its validating events.</summary>
public abstract class ProtocolRule : IOpenIddictServerHandler<BaseValidatingContext>
{
    public ValueTask HandleAsync(BaseValidatingContext context)
    {
        var request = ProtocolRequest.Of(context.Transaction);
        var checking = CheckAsync(request);

        // Most rules answer at once, and an async method would cost more than they do.
        if (!checking.IsCompletedSuccessfully)
        {
            return AwaitAsync(context, request, checking);
        }

        Apply(context, request, checking.Result);
        return default;
    }

    /// <summary>For an endpoint that OpenIddict does not route.</summary>
    public ValueTask<Refusal?> RunAsync(ProtocolRequest request) => CheckAsync(request);

    /// <returns>Null to let the request go on.</returns>
    protected abstract ValueTask<Refusal?> CheckAsync(ProtocolRequest request);

    private static async ValueTask AwaitAsync(
        BaseValidatingContext context,
        ProtocolRequest request,
        ValueTask<Refusal?> checking
    ) => Apply(context, request, await checking);

    private static void Apply(BaseValidatingContext context, ProtocolRequest request, Refusal? refusal)
    {
        if (refusal is not null)
        {
            request.Refusal = refusal;
            context.Reject(refusal.Reason.Error, refusal.Description);
        }
    }
}
