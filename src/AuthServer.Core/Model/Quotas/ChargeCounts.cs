namespace AuthServer.Core.Model;

/// <summary>How many entries of one table each charge has. Immutable.</summary>
/// <param name="loaded">
/// As at the start. A plain dictionary is far quicker to fill, so it is kept and never changed.
/// </param>
/// <param name="steps">What has been added and removed since.</param>
internal sealed class ChargeCounts(Dictionary<Charge, int> loaded, ImmutableDictionary<Charge, int> steps)
{
    public int Of(Charge charge) => loaded.GetValueOrDefault(charge) + steps.GetValueOrDefault(charge);

    public ChargeCounts Plus(RegistryEntry? entry, int step)
    {
        if (Charge.For(entry) is not { } charge)
        {
            return this;
        }

        var sum = steps.GetValueOrDefault(charge) + step;
        return new(loaded, sum == 0 ? steps.Remove(charge) : steps.SetItem(charge, sum));
    }
}
