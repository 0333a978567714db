using System.CommandLine;

namespace AuthServer.Cli;

public static class CommandLine
{
    /// <returns>0 for success, 1 for a failure or a refusal, and 2 for a command line that cannot be understood.</returns>
    public static async Task<int> RunAsync(string[] args, TextWriter output, TextWriter error, CancellationToken cancel = default)
    {
        var root = new RootCommand("An OAuth 2 and OpenID Connect server for sharing APIs between organisations.");
        foreach (var command in Feature.All.SelectMany(feature => feature.Commands()).OrderBy(command => command.Name, StringComparer.Ordinal))
        {
            root.Subcommands.Add(command);
        }

        var parsed = root.Parse(args, new() { ResponseFileTokenReplacer = null });
        try
        {
            // The server's host handles SIGTERM itself, and takes the time that it needs to drain.
            var exitCode = await parsed.InvokeAsync(new() { Output = output, Error = error, EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }, cancel);
            return parsed.Errors.Count > 0 && exitCode != 0 ? 2 : exitCode;
        }
        catch (StartupException exception)
        {
            await error.WriteLineAsync(exception.Message);
            return 1;
        }
    }
}
