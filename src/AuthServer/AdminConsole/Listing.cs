using System.Collections;
using AuthServer.Admin;

namespace AuthServer.AdminConsole;

/// <summary>One page of a list that is searched and paged on the server.</summary>
public sealed class Listing<T>(IReadOnlyList<T> items, string? next) : IEnumerable<T>
{
    /// <summary>The cursor of the next page, if there is one.</summary>
    public string? Next { get; } = next;

    public IEnumerator<T> GetEnumerator() => items.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

public static class Listing
{
    public const int PageSize = 25;

    /// <summary>
    /// The parameter that says where a page starts. A second list on the same page names one of its own.
    /// </summary>
    public const string Cursor = "after";

    /// <param name="entries">In key order.</param>
    public static Listing<T> Of<T>(ConsolePage page, IEnumerable<T> entries, Func<T, string?>? words, string cursor)
        where T : RegistryEntry
    {
        var found = Page.Select(entries, page.Asked("q"), page.Asked(cursor), words ?? (_ => null))
            .Take(PageSize + 1)
            .ToList();
        return new([.. found.Take(PageSize)], found.Count > PageSize ? found[PageSize - 1].Key : null);
    }

    /// <summary>For a list in an order of its own.</summary>
    public static Listing<T> ByPosition<T>(ConsolePage page, IEnumerable<T> all, string cursor = Cursor)
    {
        var start = StartOf(page, cursor);
        var found = all.Skip(start).Take(PageSize + 1).ToList();
        return new([.. found.Take(PageSize)], found.Count > PageSize ? $"{start + PageSize}" : null);
    }

    /// <summary>How many from the top <see cref="ByPosition"/> will look at.</summary>
    public static int NeededByPosition(ConsolePage page) =>
        int.CreateSaturating((long)StartOf(page, Cursor) + PageSize + 1);

    private static int StartOf(ConsolePage page, string cursor) =>
        int.TryParse(page.Asked(cursor), out var given) ? Math.Max(given, 0) : 0;
}
