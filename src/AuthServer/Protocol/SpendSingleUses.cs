using AuthServer.Storage.Replay;

namespace AuthServer.Protocol;

/// <summary>Spends the request's assertions and proofs together, so that a shared replay store costs one round trip.</summary>
internal sealed class SpendSingleUses(IReplayStore replay) : ProtocolRule
{
    public static async ValueTask<Refusal?> SpendAsync(IReplayStore replay, List<(SingleUse Item, Reason Reused)> uses)
    {
        var outcome = await replay.SpendAsync(uses.ConvertAll(use => use.Item));
        return outcome == ReplayOutcome.Fresh ? null
            : outcome is ReplayOutcome.Replayed replayed ? uses[replayed.Index].Reused.Refuse()
            : ProtocolReasons.ReplayCheckUnavailable.Refuse();
    }

    protected override ValueTask<Refusal?> CheckAsync(ProtocolRequest request) => request.SingleUses.Count == 0 ? default : SpendAsync(replay, request.SingleUses);
}
