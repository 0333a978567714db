using System.Globalization;

namespace AuthServer.Bench;

/// <summary>A virtual machine can lose its processors to others. A round in which it did measures the host.</summary>
public static class Hypervisor
{
    private const int MostPercentStolen = 10;
    private const int MostAttempts = 4;

    private static int _repeated;
    private static int _keptDisturbed;

    /// <summary>Measures again if the host took too much of the time. The result has no say in that.</summary>
    public static async Task<T> UndisturbedAsync<T>(Func<Task<T>> measure)
    {
        for (var attempt = 1; ; attempt++)
        {
            var before = ReadTicks();
            var result = await measure();
            var after = ReadTicks();
            if (100 * (after.Stolen - before.Stolen) <= MostPercentStolen * (after.All - before.All))
            {
                return result;
            }

            if (attempt == MostAttempts)
            {
                _keptDisturbed++;
                return result;
            }

            _repeated++;
        }
    }

    /// <summary>Tells of the disturbances since the last call, if there were any.</summary>
    public static void Report()
    {
        if (_repeated > 0)
        {
            Console.WriteLine(
                $"\nThe host took over {MostPercentStolen}% of the processors' time in some rounds. "
                    + $"Run again: {_repeated}. Counted all the same, after {MostAttempts} attempts: {_keptDisturbed}."
            );
        }

        (_repeated, _keptDisturbed) = (0, 0);
    }

    // The first line sums up every processor, in eight columns of which the last is the stolen time.
    private static (long Stolen, long All) ReadTicks()
    {
        var columns = File.ReadLines("/proc/stat").First().Split(' ', StringSplitOptions.RemoveEmptyEntries)[1..9];
        var ticks = Array.ConvertAll(columns, column => long.Parse(column, CultureInfo.InvariantCulture));
        return (ticks[^1], ticks.Sum());
    }
}
