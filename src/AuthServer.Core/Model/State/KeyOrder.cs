namespace AuthServer.Core.Model;

public static class KeyOrder
{
    /// <summary>As an ordinal comparison of the parts, joined by spaces, with the key.</summary>
    public static int Compare(ReadOnlySpan<string> parts, string key)
    {
        var rest = key.AsSpan();
        for (var index = 0; index < parts.Length; index++)
        {
            if (index > 0 && Pass(" ", ref rest) is var ofSpace and not 0)
            {
                return ofSpace;
            }

            if (Pass(parts[index], ref rest) is var ofPart and not 0)
            {
                return ofPart;
            }
        }

        return rest.IsEmpty ? 0 : -1;
    }

    /// <summary>Joins two lists that are in key order, and reads no more of them than is asked for.</summary>
    public static IEnumerable<T> Merge<T>(IEnumerable<T> first, IEnumerable<T> second)
        where T : RegistryEntry
    {
        using var others = second.GetEnumerator();
        var hasOther = others.MoveNext();
        foreach (var entry in first)
        {
            while (hasOther && string.CompareOrdinal(others.Current.Key, entry.Key) < 0)
            {
                yield return others.Current;
                hasOther = others.MoveNext();
            }

            yield return entry;
        }

        while (hasOther)
        {
            yield return others.Current;
            hasOther = others.MoveNext();
        }
    }

    /// <summary>
    /// Groups entries by how their keys begin, one group at a time, so that a page reads only its own.
    /// </summary>
    public static IEnumerable<List<T>> GroupBy<T>(IEnumerable<T> entries, Func<T, OrganizationId> firstInKey)
        where T : RegistryEntry
    {
        List<T> group = [];
        foreach (var entry in entries)
        {
            if (group.Count > 0 && firstInKey(group[0]) != firstInKey(entry))
            {
                yield return group;
                group = [];
            }

            group.Add(entry);
        }

        if (group.Count > 0)
        {
            yield return group;
        }
    }

    /// <summary>Compares the text with as much of the rest, and moves past that.</summary>
    private static int Pass(ReadOnlySpan<char> text, ref ReadOnlySpan<char> rest)
    {
        var start = rest[..Math.Min(text.Length, rest.Length)];
        rest = rest[start.Length..];
        return text.SequenceCompareTo(start);
    }
}
