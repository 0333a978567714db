using System.Runtime.InteropServices;

namespace AuthServer.Core.Model;

/// <param name="ByKey">Every entry, under <see cref="NoTerm"/>.</param>
internal sealed record TableData(EntryTree ByKey, EntryTree ByTerm, ChargeCounts Charges)
{
    public const string NoTerm = "";

    public static TableData Empty { get; } = Of([]);

    /// <param name="sorted">
    /// In key order, with no key twice. Each is looked at once, since there may be millions.
    /// </param>
    public static TableData Of(IEnumerable<RegistryEntry> sorted)
    {
        Dictionary<string, List<RegistryEntry>> byTerm = [];
        Dictionary<Charge, int> charges = [];
        Slot Take(RegistryEntry entry)
        {
            AddTerms(byTerm, entry);
            if (Charge.For(entry) is { } charge)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(charges, charge, out _)++;
            }

            return new(NoTerm, entry);
        }

        var byKey = EntryTree.Of(sorted.Select(Take));

        return new(byKey, EntryTree.Of(InTermOrder(byTerm)), new(charges, []));
    }

    public RegistryEntry? Find(string key) => ByKey.Find(new(NoTerm, key));

    public TableData With(string key, RegistryEntry? entry)
    {
        var old = Find(key);
        var byTerm = ByTerm;
        foreach (var term in old?.IndexTerms() ?? [])
        {
            byTerm = byTerm.With(new(term, key), null);
        }

        foreach (var term in entry?.IndexTerms() ?? [])
        {
            byTerm = byTerm.With(new(term, key), entry);
        }

        var charges = Charges.Plus(old, -1).Plus(entry, 1);
        return new(ByKey.With(new(NoTerm, key), entry), byTerm, charges);
    }

    // Each term's entries were gathered in key order, so only the terms need sorting.
    private static IEnumerable<Slot> InTermOrder(Dictionary<string, List<RegistryEntry>> byTerm)
    {
        string[] terms = [.. byTerm.Keys];
        List<RegistryEntry>[] lists = [.. byTerm.Values];
        Array.Sort(terms, lists, StringComparer.Ordinal);
        for (var index = 0; index < terms.Length; index++)
        {
            foreach (var entry in lists[index])
            {
                yield return new(terms[index], entry);
            }
        }
    }

    private static void AddTerms(Dictionary<string, List<RegistryEntry>> byTerm, RegistryEntry entry)
    {
        foreach (var term in entry.IndexTerms())
        {
            var entries = CollectionsMarshal.GetValueRefOrAddDefault(byTerm, term, out _) ??= new(capacity: 1);
            var isRepeated = entries.Count > 0 && ReferenceEquals(entries[^1], entry);
            if (!isRepeated)
            {
                entries.Add(entry);
            }
        }
    }
}
