namespace AuthServer.Core.Model;

/// <summary>
/// Makes a registry of entries that come in batches, from any threads. A batch is sorted at once, while the
/// processor's cache still holds it, so that the whole is only merged.
/// </summary>
public sealed class RegistryBuilder
{
    private readonly Lock _lock = new();
    private readonly List<RegistryEntry[]> _sortedRuns = [];

    public void Add(IEnumerable<RegistryEntry> batch)
    {
        foreach (var kind in batch.GroupBy(entry => entry.GetType()))
        {
            RegistryEntry[] run = [.. kind];
            Array.Sort(Array.ConvertAll(run, entry => entry.Key), run, StringComparer.Ordinal);
            lock (_lock)
            {
                _sortedRuns.Add(run);
            }
        }
    }

    /// <summary>Of two entries with one kind and key, one is kept.</summary>
    public Registry Build()
    {
        var kinds = _sortedRuns.GroupBy(run => run[0].GetType()).ToArray();
        var tables = new KeyValuePair<Type, TableData>[kinds.Length];
        Parallel.For(0, kinds.Length, index =>
            tables[index] = new(kinds[index].Key, TableData.Of(Merge(kinds[index])))
        );
        return new(new Dictionary<Type, TableData>(tables));
    }

    private static IEnumerable<RegistryEntry> Merge(IEnumerable<RegistryEntry[]> runs)
    {
        PriorityQueue<(RegistryEntry[] Run, int Index), string> heads = new(
            runs.Select(run => ((run, 0), run[0].Key)),
            StringComparer.Ordinal
        );
        string? lastKey = null;
        while (heads.TryPeek(out var head, out var key))
        {
            if (key != lastKey)
            {
                yield return head.Run[head.Index];
            }

            lastKey = key;
            var next = head.Index + 1;
            if (next < head.Run.Length)
            {
                heads.DequeueEnqueue((head.Run, next), head.Run[next].Key);
            }
            else
            {
                heads.Dequeue();
            }
        }
    }
}
