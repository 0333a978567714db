using System.CommandLine;
using AuthServer.Cli.Commands;

namespace AuthServer.Cli;

/// <summary>The commands that are clients of a running server.</summary>
internal sealed class CliFeature : Feature
{
    public static IEnumerable<ApiCommand> ApiCommands => Groups.SelectMany(group => group.All).Concat(Single);

    private static ApiGroup[] Groups => [.. RegistryCommands.Groups, .. CredentialCommands.Groups, .. RecordCommands.Groups, .. PeopleCommands.Groups];

    private static ApiCommand[] Single => [.. RegistryCommands.Single, .. RecordCommands.Single];

    public override IEnumerable<Command> Commands() =>
    [
        .. Groups.Select(group => group.Build()), .. Single.Select(command => command.Build()),
        FileCommands.Apply(), FileCommands.Export(), new Command("access") { FileCommands.ImportAccess() }, TokenCommand.Build(),
    ];
}
