using AuthServer.Storage.Replay;

namespace AuthServer.Protocol;

/// <summary>Spends the request's assertions and proofs together, so that a shared replay store costs one round trip.</summary>
internal sealed class SpendSingleUses(IReplayStore replay) : ProtocolRule
{
    protected override async ValueTask<Refusal?> CheckAsync(ProtocolRequest request)
    {
        if (request.SingleUses.Count == 0)
        {
            return null;
        }

        var outcome = await replay.SpendAsync(request.SingleUses.ConvertAll(use => use.Item));
        return outcome == ReplayOutcome.Fresh ? null
            : outcome is ReplayOutcome.Replayed replayed ? request.SingleUses[replayed.Index].Reused.Refuse()
            : ProtocolReasons.ReplayCheckUnavailable.Refuse();
    }
}
