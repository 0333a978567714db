using System.Collections;

namespace AuthServer.Core.Model;

/// <summary>
/// An immutable, sorted set of entries. A change shares all but a few nodes with the table that it came from.
/// </summary>
public sealed class Table<T> : IReadOnlyCollection<T>
    where T : RegistryEntry
{
    private readonly TableData _data;

    internal Table(TableData data) => _data = data;

    public int Count => _data.ByKey.Count;

    public T? Find(string key) => _data.Find(key) as T;

    /// <summary>
    /// The entries whose key starts with <paramref name="prefix"/>, in key order, from just past the key
    /// <paramref name="after"/>.
    /// </summary>
    public IEnumerable<T> StartingWith(string prefix, string? after = null)
    {
        var startsLater = after is not null && string.CompareOrdinal(after, prefix) >= 0;
        foreach (var entry in _data.ByKey.From(new(TableData.NoTerm, startsLater ? after! : prefix), startsLater))
        {
            if (prefix.Length > 0 && !entry.Key.StartsWith(prefix, StringComparison.Ordinal))
            {
                yield break;
            }

            yield return (T)entry;
        }
    }

    /// <summary>The entries that have <paramref name="term"/> among their index terms, in key order.</summary>
    public IEnumerable<T> Lookup(string term, string? after = null) =>
        _data.ByTerm.From(new(term, after ?? ""), skipsStart: after is not null).Cast<T>();

    /// <summary>The first that <see cref="Lookup"/> would find.</summary>
    public T? FirstWith(string term) =>
        _data.ByTerm.FirstFrom(new(term, "")) is { } slot && slot.Term == term ? (T)slot.Entry : null;

    /// <summary>Whether <see cref="StartingWith"/> would find any.</summary>
    public bool HasAnyStartingWith(string prefix) =>
        _data.ByKey.FirstFrom(new(TableData.NoTerm, prefix))?.Entry.Key.StartsWith(prefix, StringComparison.Ordinal)
        == true;

    public IEnumerator<T> GetEnumerator() => StartingWith("").GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
