using AuthServer.Core.Model;

namespace AuthServer.Core.Tests.Model;

/// <summary>
/// Holds a table against a plain sorted dictionary, while it grows to three levels and shrinks to nothing.
/// </summary>
public sealed class TableTests
{
    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 33)]
    [InlineData(3, 2500)]
    public void A_table_answers_as_a_sorted_list_would_and_its_earlier_versions_stay(int seed, int loaded)
    {
        var random = new Random(seed);
        SortedDictionary<string, AccessGrant> model = new(StringComparer.Ordinal);
        while (model.Count < loaded)
        {
            var row = AnyRow(random);
            model[row.Key] = row;
        }

        var registry = Registry.Of(model.Values.OrderBy(_ => random.Next()));
        var (first, firstRows) = (registry, model.Values.ToList());
        for (var step = 0; step < 4000; step++)
        {
            var row = AnyRow(random);
            var removes = random.Next(4) == 0;
            registry = removes ? registry.Without(typeof(AccessGrant), row.Key) : registry.With(row);
            model.Remove(row.Key);
            if (!removes)
            {
                model[row.Key] = row;
            }

            Assert.Same(model.GetValueOrDefault(row.Key), registry.Access.Find(row.Key));
            if (step % 50 == 0)
            {
                AssertAlike([.. model.Values], registry.Access, random);
            }
        }

        foreach (var key in model.Keys.OrderBy(_ => random.Next()).ToList())
        {
            model.Remove(key);
            registry = registry.Without(typeof(AccessGrant), key);
            if (model.Count % 50 == 0 || model.Count < 40)
            {
                AssertAlike([.. model.Values], registry.Access, random);
            }
        }

        AssertAlike(firstRows, first.Access, random);
    }

    [Fact]
    public void Batches_in_any_order_make_one_sorted_table_in_which_each_key_counts_once()
    {
        var random = new Random(4);
        var rows = Enumerable.Range(0, 5000).Select(_ => AnyRow(random)).ToList();
        var keys = rows.Select(row => row.Key).Distinct().Order(StringComparer.Ordinal).ToList();
        var builder = new RegistryBuilder();

        Parallel.ForEach(rows.Chunk(70), builder.Add);
        var registry = builder.Build();

        Assert.True(keys.Count < rows.Count);
        Assert.Equal(keys, registry.Access.Select(row => row.Key));
        Assert.Equal(keys.Count, registry.CountOf(typeof(AccessGrant), new("p", IsPrefix: true)));
        AssertAlike([.. registry.Access], registry.Access, random);
    }

    [Fact]
    public void An_entry_compares_with_any_text_as_its_key_does()
    {
        var row = AnyRow(new(6));
        var delegation = new Delegation
        {
            ConsumerOrgno = row.ConsumerOrgno,
            SupplierOrgno = OrganizationId.Operator,
            Scope = row.Scope,
        };
        RegistryEntry[] entries =
        [
            row,
            row with
            {
                Audience = "https://api.example/blå",
            },
            delegation,
            delegation with
            {
                ClientId = "c",
                Source = DelegationSource.AdminCentre,
            },
            delegation with
            {
                Audience = "https://api.example/",
            },
        ];
        string[] endings = ["", " ", "\t", "!", "~", "å"];
        var texts =
            from entry in entries
            from length in Enumerable.Range(0, entry.Key.Length + 1)
            from ending in endings
            select entry.Key[..length] + ending;

        foreach (var text in texts)
        {
            Assert.All(entries, entry =>
                Assert.Equal(Math.Sign(string.CompareOrdinal(entry.Key, text)), Math.Sign(entry.CompareKeyWith(text)))
            );
        }
    }

    [Fact]
    public void A_count_follows_what_is_added_to_and_taken_from_a_loaded_table()
    {
        var (first, second) = (AnyRow(new(7)), AnyRow(new(8)));
        var loaded = Registry.Of([first]);
        int Count(Registry registry, bool ended = false) =>
            registry.CountOf(typeof(AccessGrant), new("p", IsPrefix: true, ended));
        var revoked = loaded.With(second).With(first with { RevokedAt = DateTimeOffset.UnixEpoch });

        Assert.Equal(2, Count(loaded.With(second)));
        Assert.Equal(0, Count(loaded.Without(typeof(AccessGrant), first.Key)));
        Assert.Equal((1, 1), (Count(revoked), Count(revoked, ended: true)));
        Assert.Equal(1, Count(loaded));
    }

    [Fact]
    public void A_row_that_gains_and_loses_an_end_equals_the_row_that_it_was()
    {
        var row = AnyRow(new(5));
        var ending = row with { ExpiresAt = DateTimeOffset.UnixEpoch };

        Assert.NotEqual(row, ending);
        Assert.Null(row.ExpiresAt);
        Assert.Equal(row, ending with { ExpiresAt = null });
    }

    [Fact]
    public void An_entry_that_gives_a_term_twice_is_found_once()
    {
        var twice = new Organization { Orgno = OrganizationId.Parse("local:a"), Prefixes = ["a", "a"] };

        Assert.Single(Registry.Of([twice]).Organizations.Lookup(Organization.ByPrefix("a")));
        Assert.Single(Registry.Empty.With(twice).Organizations.Lookup(Organization.ByPrefix("a")));
    }

    private static AccessGrant AnyRow(Random random) =>
        new()
        {
            ConsumerOrgno = OrganizationId.Parse($"local:c{random.Next(300)}"),
            Scope = ScopeName.Parse($"p:s{random.Next(20)}"),
            CreatedIn = random.Next(),
        };

    private static void AssertAlike(List<AccessGrant> rows, Table<AccessGrant> table, Random random)
    {
        var probe = AnyRow(random);
        var prefix = probe.Key[..random.Next(6, 12)];
        var term = AccessGrant.ByScope(probe.Scope);
        var after = random.Next(2) == 0 ? probe.Key : AnyRow(random).Key;
        bool IsLater(AccessGrant row) => string.CompareOrdinal(row.Key, after) > 0;
        var withPrefix = rows.Where(row => row.Key.StartsWith(prefix, StringComparison.Ordinal)).ToList();
        var withTerm = rows.Where(row => row.Scope == probe.Scope).ToList();

        Assert.Equal(rows.Count, table.Count);
        Assert.True(rows.SequenceEqual(table));
        Assert.Equal(withPrefix, table.StartingWith(prefix));
        Assert.Equal(withPrefix.Where(IsLater), table.StartingWith(prefix, after));
        Assert.Equal(withPrefix.Count > 0, table.HasAnyStartingWith(prefix));
        Assert.Same(withTerm.FirstOrDefault(), table.FirstWith(term));
        Assert.Null(table.FirstWith(term + "x"));
        Assert.Equal(withTerm, table.Lookup(term));
        Assert.Equal(withTerm.Where(IsLater), table.Lookup(term, after));
    }
}
