return await AuthServer.Cli.CommandLine.RunAsync(args, System.Console.Out, System.Console.Error);
