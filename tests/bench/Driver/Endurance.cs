using System.Diagnostics;
using AuthServer.Tokens;
using static AuthServer.Bench.Load;

namespace AuthServer.Bench;

public static class Endurance
{
    /// <summary>
    /// As many connections guess as ask, from the same address, with real client ids and real secret ids.
    /// </summary>
    public static async Task FloodAsync()
    {
        using var population = await Population.CreateAsync(100);
        await using var server = await Contender.AuthServerAsync(population, "ES256");
        await server.PrimeAsync(population);
        var good = population.SecretCallers.Select(Requests.BySecret).ToList();
        var wrong = Requests
            .Spread(population.SecretCallers, 10_000, caller =>
                Requests.BySecret(
                    caller with
                    {
                        Secret = caller.Secret with { Value = GeneratedSecret.NewValue(caller.Secret.Id) },
                    }
                )
            )
            .ToList();
        async Task<Sample> BesideFloodAsync(int connections)
        {
            var both = await Task.WhenAll(RunAsync(server, good), RunAsync(server, wrong, connections: connections));

            // What the flood has left to do must not slow the turn without one.
            await server.SettleAsync();
            return both[1] is { Tokens: 0, Others: > 0 }
                ? both[0]
                : throw new InvalidOperationException("The flood was not refused.");
        }

        var samples = await InTurnsAsync(
            () => RunAsync(server, good),
            () => BesideFloodAsync(32),
            () => BesideFloodAsync(512)
        );
        Console.WriteLine(TableHead);
        Print("ES256, secret", "alone", samples[0], samples[0]);
        Print("ES256, secret", "beside 32 connections of wrong secrets", samples[1], samples[0]);
        Print("ES256, secret", "beside 512", samples[2], samples[0]);
    }

    public static async Task RestartAsync()
    {
        using var population = await Population.CreateAsync(100);
        async Task<double> StartAndAskAsync()
        {
            var watch = Stopwatch.StartNew();
            await using var server = await Contender.AuthServerAsync(population, "RS256");
            (await server.PostAsync(Requests.BySecret(population.SecretCallers[0]))).Expect(200);
            return watch.Elapsed.TotalSeconds;
        }

        // The first start makes the operator and the key, so it is no restart.
        await StartAndAskAsync();

        List<double> seconds = [];
        while (seconds.Count < Rounds)
        {
            seconds.Add(await Hypervisor.UndisturbedAsync(StartAndAskAsync));
        }

        Console.WriteLine(
            $"Restart to first token: {Median(seconds):N2} s ({seconds.Min():N2} to {seconds.Max():N2})."
        );
    }

    /// <summary>Under load, while a hundred secrets are hashed, and under load again.</summary>
    public static async Task MemoryAsync()
    {
        using var population = await Population.CreateAsync(100);
        await population.DropDigestsAsync();
        Console.WriteLine("| Server | Under load, MB | During 100 hashes | Under load again |\n|---|---|---|---|");
        await using (var released = await Contender.ReleasedAsync(population, "ES256"))
        {
            await MemoryAsync(released, population);
        }

        // As for the first release, an earlier start has made the operator and the key.
        await (await Contender.AuthServerAsync(population, "ES256")).DisposeAsync();
        await using var ours = await Contender.AuthServerAsync(population, "ES256");
        await MemoryAsync(ours, population);
    }

    public static async Task SoakAsync()
    {
        using var population = await Population.CreateAsync(100);
        await using var server = await Contender.AuthServerAsync(population, "ES256");
        await server.PrimeAsync(population);
        List<Sample> minutes = [];
        while (minutes.Count < 10)
        {
            minutes.Add(
                (await RunAsync(server, population.SecretCallers.Select(Requests.BySecret), seconds: 60)).AllTokens()
            );
        }

        Console.WriteLine(
            $"Memory after each of ten minutes at {Rate(minutes):N0} tokens a second, MB: {string.Join(", ", minutes.Select(minute => minute.Megabytes))}."
        );
    }

    private static async Task MemoryAsync(Contender server, Population population)
    {
        var one = Requests.BySecret(population.SecretCallers[0]);
        (await server.PostAsync(one)).Expect(200);
        async Task<long> UnderLoadAsync() => (await InTurnsAsync(() => RunAsync(server, [one])))[0][^1].Megabytes;

        var before = await UnderLoadAsync();
        // Four at a time, since the first release turns away a long line.
        var burst = Parallel.ForEachAsync(
            population.SecretCallers,
            new ParallelOptions { MaxDegreeOfParallelism = 4 },
            async (caller, _) => (await server.PostAsync(Requests.BySecret(caller))).Expect(200)
        );
        long peak = 0;
        while (!burst.IsCompleted)
        {
            peak = Math.Max(peak, server.Megabytes);
            await Task.Delay(50);
        }

        await burst;

        // The first secret's hash has used up this minute's collection.
        await Task.Delay(HashingMemory.LeastInterval - TimeSpan.FromSeconds(Seconds * Rounds));
        Console.WriteLine($"| {server.Name} | {before} | {peak} | {await UnderLoadAsync()} |");
    }
}
