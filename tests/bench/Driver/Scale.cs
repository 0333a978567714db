using System.Diagnostics;
using Microsoft.AspNetCore.WebUtilities;
using static AuthServer.Bench.Load;

namespace AuthServer.Bench;

/// <summary>How time and memory grow with the registry.</summary>
public static class Scale
{
    private static readonly string[] Pages =
    [
        "",
        "clients",
        "delegations",
        "matrix",
        "catalogue",
        "requests",
        "usage",
        "usage?by=client",
        "audit",
        "explain",
        "scopes",
    ];

    private static readonly string[] Lists = ["clients", "delegations", "access", "usage/clients"];

    public static async Task MeasureAsync()
    {
        Console.WriteLine(
            "| Clients | Access rows | Start, s | The first release's start, s | Tokens a second | Memory, MB "
                + "| The first release's memory at rest, MB | Admin write, ms | Slowest list, ms "
                + "|\n|---|---|---|---|---|---|---|---|---|"
        );
        foreach (var clients in new[] { 1_000, 10_000, 100_000 })
        {
            using var population = await Population.CreateAsync(clients);
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            var (start, releasedStart, releasedMemory) = await TimeStartsAsync(population);

            await using var server = await Contender.AuthServerAsync(population, "ES256");
            var samples = await InTurnsAsync(() =>
                RunAsync(
                    server,
                    Requests.Spread(population.Callers, FreshCount * 2 / 3, caller =>
                        Requests.ByKey(caller, server.Url)
                    )
                )
            );
            var admin = await server.OperatorAsync();
            Console.WriteLine(
                $"| {clients:N0} | {clients * 10:N0} | {start:N1} | {releasedStart:N1} | {Rate(samples[0]):N0} "
                    + $"| {samples[0].Max(sample => sample.Megabytes):N0} | {releasedMemory:N0} "
                    + $"| {await TimeWritesAsync(admin):N1} | {await TimeListsAsync(server, admin)} |"
            );
        }
    }

    /// <summary>The longest that a small write waits while 10,000 rows are granted in one call.</summary>
    public static async Task BulkGrantAsync()
    {
        using var population = await Population.CreateAsync(1_000);
        await using var ours = await Contender.AuthServerAsync(population, "ES256");
        await using var released = await Contender.ReleasedAsync(population, "ES256");
        List<(double Ours, double Released)> waits = [];
        var grants = 0;
        while (waits.Count < Rounds)
        {
            // Both are measured again if either was disturbed, so that both have had as many grants.
            waits.Add(
                await Hypervisor.UndisturbedAsync(async () =>
                {
                    grants++;
                    return (await WaitBesideGrantAsync(ours, grants), await WaitBesideGrantAsync(released, grants));
                })
            );
        }

        Console.WriteLine("| Server | Longest wait in each round, s | Median |\n|---|---|---|");
        Print(ours, [.. waits.Select(wait => wait.Ours)]);
        Print(released, [.. waits.Select(wait => wait.Released)]);

        static void Print(Contender server, List<double> seconds) =>
            Console.WriteLine(
                $"| {server.Name} | {string.Join(", ", seconds.Select(each => $"{each:N2}"))} | {Median(seconds):N2} |"
            );
    }

    private static async Task<double> WaitBesideGrantAsync(Contender server, int round)
    {
        var admin = await server.OperatorAsync();

        // A node's first call of the admin API waits for the routes to be compiled, with or without a grant beside it.
        await GrantOneAsync(admin, $"local:first-{round}");
        var rows = Enumerable
            .Range(0, 10_000)
            .Select(i => new { consumer_orgno = $"local:bulk-{round}-{i}", scope = Population.Scope });
        var grant = admin.PostAsync("access", rows.ToList());
        var longest = 0.0;
        for (var i = 0; !grant.IsCompleted; i++)
        {
            longest = Math.Max(longest, await TimeAsync(() => GrantOneAsync(admin, $"local:small-{round}-{i}")));
            await Task.Delay(20);
        }

        (await grant).Expect(200);

        // What a server does afterwards, such as making events, must not slow the other's turn.
        await server.SettleAsync();
        return longest / 1000;
    }

    private static async Task<(double Ours, double Released, long ReleasedMegabytes)> TimeStartsAsync(
        Population population
    )
    {
        async Task<double> OursAsync()
        {
            await using var server = await Contender.AuthServerAsync(population, "ES256");
            return server.SecondsToListen;
        }

        long megabytes = 0;
        async Task<double> ReleasedAsync()
        {
            await using var server = await Contender.ReleasedAsync(population, "ES256");
            megabytes = server.Megabytes;
            return server.SecondsToListen;
        }

        // The first start makes the operator and the key, so it is no restart.
        await OursAsync();
        await ReleasedAsync();

        List<double> ours = [];
        List<double> released = [];
        while (ours.Count < (IsQuick ? 1 : 3))
        {
            ours.Add(await Hypervisor.UndisturbedAsync(OursAsync));
            released.Add(await Hypervisor.UndisturbedAsync(ReleasedAsync));
        }

        return (Median(ours), Median(released), megabytes);
    }

    /// <summary>Each list as the operator sees it, and searched for what it does not hold.</summary>
    private static async Task<string> TimeListsAsync(Contender server, AdminClient admin)
    {
        var browser = new Browser(server);
        var link = (await admin.PostAsync("login-link"))["url"];
        await browser.SubmitAsync(await browser.GetAsync(link), "Sign in as operator");
        Dictionary<string, double> medians = [];
        foreach (
            var page in Pages.SelectMany(name =>
                new[] { $"/admin/{name}", QueryHelpers.AddQueryString($"/admin/{name}", "q", "nothing") }
            )
        )
        {
            medians[page] = await MedianTimeAsync(5, async _ =>
                (await browser.GetAsync(server.Url + page)).Expect(200)
            );
        }

        foreach (var list in Lists)
        {
            medians["/" + list] = await MedianTimeAsync(5, async _ => (await admin.GetAsync(list)).Expect(200));
        }

        var slowest = medians.OrderByDescending(page => page.Value).Take(3);
        return string.Join(", ", slowest.Select(page => $"{page.Value:N0} (`{page.Key}`)"));
    }

    private static Task<double> TimeWritesAsync(AdminClient admin) =>
        MedianTimeAsync(50, i => GrantOneAsync(admin, $"local:newcomer-{i}"));

    private static async Task GrantOneAsync(AdminClient admin, string consumer) =>
        (await admin.PostAsync($"access/{Population.Scope}", new { orgno = consumer })).Expect(201);

    private static async Task<double> MedianTimeAsync(int count, Func<int, Task> work)
    {
        List<double> milliseconds = [];
        while (milliseconds.Count < count)
        {
            milliseconds.Add(await TimeAsync(() => work(milliseconds.Count)));
        }

        return Median(milliseconds);
    }

    private static async Task<double> TimeAsync(Func<Task> work)
    {
        var watch = Stopwatch.StartNew();
        await work();
        return watch.Elapsed.TotalMilliseconds;
    }
}
