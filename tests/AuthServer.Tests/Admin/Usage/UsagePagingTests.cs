using AuthServer.Storage.Activity;
using AuthServer.Storage.Database;
using AuthServer.Tests.AdminConsole;
using AuthServer.Tests.Platform;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using static AuthServer.Testing.Example;

namespace AuthServer.Tests.Admin;

/// <summary>
/// The database cuts these lists, and must do so in the server's order and not in its own language's.
/// </summary>
public sealed class UsagePagingTests : IAsyncLifetime
{
    private static readonly string[] Ids =
    [
        .. from start in new[] { "use-a", "use-B", "use_a", "use.b", "useA", "useb" }
        from number in Enumerable.Range(0, 10)
        select $"{start}{number}",
    ];

    private readonly TestServer _server = new();

    public async ValueTask InitializeAsync()
    {
        await _server.InitializeAsync();
        await _server.InDatabaseAsync(SortAsInEnglishAsync);
        var today = _server.Now.UtcDateTime.Date;

        // The last one is used most only when its days are added up.
        var counts = Ids.ToDictionary(id => CounterOf(id, today), _ => new Tally(5, today));
        counts[CounterOf(Ids[^1], today.AddDays(-1))] = new(1, today.AddDays(-1));
        await _server.Services.GetRequiredService<CounterWriter>().AddAsync(counts);
    }

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    [Theory]
    [InlineData("clients", "")]
    [InlineData("consumers", "local:")]
    public async Task The_api_gives_each_sum_once_in_the_order_of_the_ids(string list, string prefix)
    {
        var admin = await _server.OperatorAsync();
        var page = (await admin.GetAsync($"usage/{list}?scope={Benefits}&limit=7")).Expect(200);
        List<string> found = [.. page.Each("id")];
        while (page.Header("Link") is not null)
        {
            page = (await admin.GetAsync(page.NextPage())).Expect(200);
            found.AddRange(page.Each("id"));
        }

        Assert.Equal(Ids.Order(StringComparer.Ordinal).Select(id => prefix + id), found);
    }

    [Fact]
    public async Task A_cursor_that_is_no_id_skips_nothing_after_it()
    {
        var admin = await _server.OperatorAsync();

        var page = await admin.GetAsync($"usage/clients?scope={Benefits}&after=use%00");

        Assert.Equal(Ids.Length, page.Expect(200).Each("id").Length);
    }

    [Fact]
    public async Task The_console_gives_each_sum_once_with_the_most_used_first()
    {
        var browser = await _server.SignInAsAdministratorAsync(Welfare);
        var first = await browser.GetAsync("admin/usage?by=client");
        var second = await browser.ClickAsync(first, "Next page");
        var third = await browser.ClickAsync(second, "Next page");
        var words = new[] { first, second, third }.SelectMany(page => page.Text.Split()).Where(Ids.Contains);

        Assert.Equal([Ids[^1], .. Ids[..^1].Order(StringComparer.Ordinal)], words);
        Assert.DoesNotContain("Next page", third.Text);
        (await browser.GetAsync($"admin/usage?by=client&after={int.MaxValue}")).Expect(200);
        (await browser.GetAsync("admin/usage?by=client&q=useb8")).Expect(200, "useb8");
    }

    // As in a PostgreSQL database with a locale, which most are. The tests' own has none.
    private static async Task<int> SortAsInEnglishAsync(AuthServerDbContext database)
    {
        const string Statement = """
            ALTER TABLE "Counters"
                ALTER "ClientId" TYPE varchar(100) COLLATE "en-x-icu",
                ALTER "Organization" TYPE varchar(64) COLLATE "en-x-icu"
            """;
        return database.Database.IsNpgsql() ? await database.Database.ExecuteSqlRawAsync(Statement) : 0;
    }

    private static Counter CounterOf(string id, DateTime day) => new(Counter.Scope, id, Benefits, $"local:{id}", day);
}
