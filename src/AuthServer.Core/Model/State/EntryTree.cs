namespace AuthServer.Core.Model;

/// <summary>A place in an <see cref="EntryTree"/>: by term, then by key.</summary>
internal readonly record struct Place(string Term, string Key)
{
    public int CompareWith(Place other) =>
        string.CompareOrdinal(Term, other.Term) is var order and not 0 ? order : string.CompareOrdinal(Key, other.Key);
}

/// <summary>
/// An entry under a term. Its key is not kept, since keys would take a third of a large registry's memory.
/// </summary>
internal readonly record struct Slot(string Term, RegistryEntry Entry)
{
    public Place Place => new(Term, Entry.Key);

    public int CompareWith(Place place) =>
        string.CompareOrdinal(Term, place.Term) is var order and not 0 ? order : Entry.CompareKeyWith(place.Key);
}

/// <summary>
/// An immutable B+ tree. A change copies one node on each level. A node that shrinks is not merged with its neighbour,
/// only dropped once it is empty: the next start packs them again.
/// </summary>
internal sealed class EntryTree
{
    private const int MostInNode = 32;

    private readonly Node? _root;

    private EntryTree(Node? root) => _root = root;

    public int Count => _root?.Count ?? 0;

    /// <param name="sorted">In order, with no place twice.</param>
    public static EntryTree Of(IEnumerable<Slot> sorted)
    {
        List<Node> level = [.. sorted.Chunk(MostInNode).Select(slots => new Leaf(slots))];
        while (level.Count > 1)
        {
            level = [.. level.Chunk(MostInNode).Select(children => new Branch(children))];
        }

        return new(level.FirstOrDefault());
    }

    public RegistryEntry? Find(Place place)
    {
        if (LeafFor(place, out _) is not { } leaf)
        {
            return null;
        }

        var index = leaf.Search(place);
        return index < 0 ? null : leaf.Slots[index].Entry;
    }

    /// <summary>The first slot at the start or after it.</summary>
    public Slot? FirstFrom(Place start)
    {
        if (LeafFor(start, out var following) is not { } leaf)
        {
            return null;
        }

        var found = leaf.Search(start);
        var index = found < 0 ? ~found : found;
        if (index < leaf.Slots.Length)
        {
            return leaf.Slots[index];
        }

        return following is null ? null : LeafFor(following.First, out _)!.Slots[0];
    }

    /// <summary>The entries that have the start's term, in key order.</summary>
    /// <param name="skipsStart">Leaves out the entry at the start itself.</param>
    public IEnumerable<RegistryEntry> From(Place start, bool skipsStart)
    {
        if (LeafFor(start, out var following) is not { } leaf)
        {
            yield break;
        }

        var found = leaf.Search(start);
        var index = found < 0 ? ~found : found + (skipsStart ? 1 : 0);
        while (true)
        {
            for (; index < leaf.Slots.Length; index++)
            {
                if (leaf.Slots[index].Term != start.Term)
                {
                    yield break;
                }

                yield return leaf.Slots[index].Entry;
            }

            if (following is null)
            {
                yield break;
            }

            leaf = LeafFor(following.First, out following)!;
            index = 0;
        }
    }

    /// <param name="entry">Null removes what is at the place.</param>
    public EntryTree With(Place place, RegistryEntry? entry)
    {
        if (_root is null)
        {
            return entry is null ? this : new(new Leaf([new(place.Term, entry)]));
        }

        return _root.With(place, entry) switch
        {
            [] => new(null),
            [Branch { Children: [var only] }] => new(only),
            [var root] => new(root),
            var halves => new(new Branch(halves)),
        };
    }

    /// <summary>None for no items, one if they fit, and otherwise two halves.</summary>
    private static Node[] NodesOf<T>(T[] items, Func<T[], Node> make) =>
        items.Length switch
        {
            0 => [],
            <= MostInNode => [make(items)],
            _ => [make(items[..(items.Length / 2)]), make(items[(items.Length / 2)..])],
        };

    /// <param name="following">The node whose first slot comes next after the leaf's last.</param>
    private Leaf? LeafFor(Place place, out Node? following)
    {
        following = null;
        var node = _root;
        while (node is Branch branch)
        {
            var index = branch.IndexFor(place);
            if (index + 1 < branch.Children.Length)
            {
                following = branch.Children[index + 1];
            }

            node = branch.Children[index];
        }

        return (Leaf?)node;
    }

    private abstract class Node(Place first, int count)
    {
        public Place First { get; } = first;

        public int Count { get; } = count;

        /// <returns>What takes this node's place.</returns>
        public abstract Node[] With(Place place, RegistryEntry? entry);
    }

    private sealed class Leaf(Slot[] slots) : Node(slots[0].Place, slots.Length)
    {
        public Slot[] Slots { get; } = slots;

        /// <returns>The slot's index or, if there is none, the complement of where it would be.</returns>
        public int Search(Place place)
        {
            var (low, high) = (0, Slots.Length - 1);
            while (low <= high)
            {
                var middle = (low + high) / 2;
                var order = Slots[middle].CompareWith(place);
                if (order == 0)
                {
                    return middle;
                }

                (low, high) = order < 0 ? (middle + 1, high) : (low, middle - 1);
            }

            return ~low;
        }

        public override Node[] With(Place place, RegistryEntry? entry)
        {
            var found = Search(place);
            var before = Slots.AsSpan(0, found < 0 ? ~found : found);
            var after = Slots.AsSpan(found < 0 ? ~found : found + 1);
            Slot[] changed = entry is null ? [.. before, .. after] : [.. before, new(place.Term, entry), .. after];
            return NodesOf(changed, part => new Leaf(part));
        }
    }

    private sealed class Branch(Node[] children, int count) : Node(children[0].First, count)
    {
        public Branch(Node[] children)
            : this(children, CountIn(children)) { }

        public Node[] Children { get; } = children;

        /// <summary>The last child that starts at or before the place, or else the first.</summary>
        public int IndexFor(Place place)
        {
            var (low, high) = (0, Children.Length - 1);
            while (low < high)
            {
                var middle = (low + high + 1) / 2;
                (low, high) = Children[middle].First.CompareWith(place) <= 0 ? (middle, high) : (low, middle - 1);
            }

            return low;
        }

        public override Node[] With(Place place, RegistryEntry? entry)
        {
            var index = IndexFor(place);
            var replacements = Children[index].With(place, entry);
            Node[] changed = [.. Children.AsSpan(0, index), .. replacements, .. Children.AsSpan(index + 1)];
            if (replacements is [var only])
            {
                // Without looking at the other children, which are seldom in the processor's cache.
                return [new Branch(changed, Count - Children[index].Count + only.Count)];
            }

            return NodesOf(changed, part => new Branch(part));
        }

        private static int CountIn(Node[] nodes)
        {
            var count = 0;
            foreach (var node in nodes)
            {
                count += node.Count;
            }

            return count;
        }
    }
}
