using System.Globalization;

namespace AuthServer.Bench;

/// <param name="Others">Answers that were not the one asked for, and socket errors.</param>
public sealed record Sample(
    long Tokens,
    long Others,
    double Seconds,
    double P99Milliseconds,
    TimeSpan ProcessorTime,
    long Megabytes
)
{
    public double Rate => Tokens / Seconds;

    /// <summary>A figure counts only if every answer was good.</summary>
    public Sample AllTokens() =>
        Others == 0 && Tokens > 0
            ? this
            : throw new InvalidOperationException($"{Others} answers were not good, and {Tokens} were.");
}

/// <summary>Where requests go, and what a good answer holds.</summary>
/// <param name="ChainedForm">Sent next, with the answer's refresh token at its end.</param>
public sealed record Goal(string Path, string Marker, string ChainedForm = null)
{
    public static Goal Jwt { get; } = new("token", "\"access_token\":\"ey");
}

/// <summary>Drives a server with wrk, and sums up.</summary>
public static class Load
{
    public const int WarmUpRounds = 3;
    public const string TableHead =
        "| Request | Server | Answers a second | Share | Lowest to highest | p99, ms | CPU for each, µs | "
        + "Memory, MB |\n"
        + "|---|---|---|---|---|---|---|---|";

    public static bool IsQuick { get; set; }

    public static int Seconds => IsQuick ? 2 : 4;

    public static int Rounds => IsQuick ? 3 : 5;

    /// <summary>More requests than any round of plain tokens has time for.</summary>
    public static int FreshCount => 24_000 * Seconds;

    public static async Task<Sample> RunAsync(
        Contender server,
        IEnumerable<string> requests,
        int? seconds = null,
        int connections = 32,
        Goal goal = null
    )
    {
        goal ??= Goal.Jwt;
        string[] chain = goal.ChainedForm is null ? [] : [goal.ChainedForm];
        var file = Path.GetTempFileName();
        try
        {
            await File.WriteAllLinesAsync(file, requests);
            var before = server.ProcessorTime;
            await using var wrk = new ChildProcess(
                "wrk",
                [
                    "-t1",
                    $"-c{connections}",
                    $"-d{seconds ?? Seconds}s",
                    "--timeout",
                    "10s",
                    "-s",
                    Checkout.PathOf("tests/bench/load.lua"),
                    $"{server.Url}/{goal.Path}",
                    "--",
                    file,
                    goal.Marker,
                    .. chain,
                ]
            );
            await wrk.WaitForExitAsync();
            var result = wrk
                .Output.Split("RESULT ")[1]
                .Trim()
                .Split(' ')
                .Select(number => long.Parse(number, CultureInfo.InvariantCulture))
                .ToList();
            return new(
                result[0],
                result[1],
                result[2] / 1e6,
                result[3] / 1e3,
                server.ProcessorTime - before,
                server.Megabytes
            );
        }
        finally
        {
            File.Delete(file);
        }
    }

    /// <summary>
    /// Warms each up, then measures them in turns, so that a slow minute of the machine's falls on all alike.
    /// </summary>
    public static async Task<List<Sample>[]> InTurnsAsync(params Func<Task<Sample>>[] runs)
    {
        List<Sample>[] samples = [.. runs.Select(_ => new List<Sample>())];
        for (var round = -WarmUpRounds; round < Rounds; round++)
        {
            foreach (var (index, run) in runs.Index())
            {
                async Task<Sample> CheckedAsync() => (await run()).AllTokens();
                if (round < 0)
                {
                    await CheckedAsync();
                }
                else
                {
                    samples[index].Add(await Hypervisor.UndisturbedAsync(CheckedAsync));
                }
            }
        }

        return samples;
    }

    public static double Median(IEnumerable<double> values) => values.Order().ElementAt(values.Count() / 2);

    public static double Rate(List<Sample> samples) => Median(samples.Select(sample => sample.Rate));

    /// <param name="whole">What the share is of. It is taken round by round, since the machine's speed drifts.</param>
    public static void Print(string request, string server, List<Sample> samples, List<Sample> whole) =>
        Console.WriteLine(
            $"| {request} | {server} | {Rate(samples):N0} | "
                + $"{100 * Median(samples.Zip(whole, (part, all) => part.Rate / all.Rate)):N0}% "
                + $"| {samples.Min(sample => sample.Rate):N0} to {samples.Max(sample => sample.Rate):N0} "
                + $"| {Median(samples.Select(sample => sample.P99Milliseconds)):N1} | "
                + $"{Median(samples.Select(sample => sample.ProcessorTime.TotalMicroseconds / sample.Tokens)):N0} "
                + $"| {samples.Max(sample => sample.Megabytes):N0} |"
        );
}
