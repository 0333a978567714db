using System.Diagnostics;
using System.Net.Sockets;
using System.Text;

namespace AuthServer.Bench;

/// <summary>A server under measurement, in a process of its own.</summary>
public sealed class Contender : ServerClient, IAsyncDisposable
{
    private readonly int _port = LoopbackPort.Next();
    private ChildProcess _child;

    private Contender(string name, string directory) => (Name, DataDirectory) = (name, directory);

    public string Name { get; }

    public override string Url => $"{Scheme}://127.0.0.1:{_port}";

    public override string DataDirectory { get; }

    public double SecondsToListen { get; private set; }

    public TimeSpan ProcessorTime => TimeSpan.FromTicks(Sum(process => process.TotalProcessorTime.Ticks));

    public long Megabytes => Sum(process => process.WorkingSet64) / 1_000_000;

    private string Scheme { get; init; } = "http";

    public static Task<Contender> AuthServerAsync(
        Population population,
        string algorithm,
        params (string Name, string Value)[] settings
    )
    {
        var all = settings.ToDictionary(setting => setting.Name, setting => setting.Value).Concat(population.Settings);
        return new Contender("AuthServer", population.Directory).ServeAsync("server", algorithm, all);
    }

    public static Task<Contender> OverTlsAsync(Population population, string algorithm)
    {
        Dictionary<string, string> settings = [];
        using var certificate = SelfSignedCertificate.New();
        certificate.Install(population.Directory, settings);
        var server = new Contender("AuthServer over TLS", population.Directory) { Scheme = "https" };
        return server.ServeAsync("server", algorithm, settings);
    }

    public static async Task<Contender> ReleasedAsync(Population population, string algorithm)
    {
        var directory = Path.Combine(population.Directory, "released");
        Task<Contender> ServeAsync() =>
            new Contender("The first release", directory).ServeAsync("released", algorithm, []);
        if (!Directory.Exists(directory))
        {
            await (await ServeAsync()).DisposeAsync();
            await ReleasedCopy.FillAsync(directory, population.Directory);
        }

        return await ServeAsync();
    }

    public static Task<Contender> OidcProviderAsync(Population population, string algorithm, bool byKey, int processes)
    {
        var server = new Contender(
            processes == 1 ? "oidc-provider" : $"oidc-provider × {processes}",
            population.Directory
        );
        return server.StartAsync(
            Checkout.PathOf("tests/interop/node_modules/node/bin/node"),
            [
                Checkout.PathOf("tests/bench/oidc-provider.mjs"),
                server.Url,
                algorithm,
                population.WriteClientsFile(byKey),
                $"{processes}",
            ],
            new() { ["NODE_ENV"] = "production" }
        );
    }

    public static Task<Contender> FloorAsync(string algorithm)
    {
        var server = new Contender("floor", null);
        return server.StartAsync(
            "dotnet",
            [Checkout.PathOf("artifacts/bench/floor/AuthServer.Bench.Floor.dll"), server.Url, algorithm],
            []
        );
    }

    public static async Task<(ChildProcess Process, int Port)> RedisAsync(string directory)
    {
        var port = LoopbackPort.Next();
        var redis = new ChildProcess(
            "redis-server",
            ["--bind", "127.0.0.1", "--port", $"{port}", "--dir", directory, "--appendonly", "yes", "--save", ""]
        );
        await redis.WaitForOutputAsync("Ready to accept");
        return (redis, port);
    }

    public Task<Answer> PostAsync(string form) =>
        SendAsync("token", new StringContent(form, Encoding.ASCII, "application/x-www-form-urlencoded"));

    /// <summary>Has each secret hashed once, as it would have been long ago on a running server.</summary>
    public async Task PrimeAsync(Population population)
    {
        foreach (var caller in population.SecretCallers)
        {
            (await PostAsync(Requests.BySecret(caller))).Expect(200);
        }
    }

    /// <summary>Waits until the server is close to idle, for a minute at most.</summary>
    public async Task SettleAsync()
    {
        var pause = TimeSpan.FromSeconds(2);
        for (var look = 0; look < 30; look++)
        {
            var before = ProcessorTime;
            await Task.Delay(pause);
            if (ProcessorTime - before < pause / 10)
            {
                return;
            }
        }
    }

    public override async Task<AdminClient> OperatorAsync()
    {
        var file = Admin.OperatorFile.ReadFrom(DataDirectory);
        var token = await TokenWithSecretAsync(file.ClientId, file.ClientSecret, file.Scope);
        return new(this, () => Task.FromResult(token));
    }

    public ValueTask DisposeAsync() => _child.DisposeAsync();

    /// <summary>Over the process and its children.</summary>
    private long Sum(Func<Process, long> read)
    {
        var children = File.ReadAllText($"/proc/{_child.Id}/task/{_child.Id}/children")
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return children
            .Select(int.Parse)
            .Append(_child.Id)
            .Sum(id =>
            {
                using var process = Process.GetProcessById(id);
                return read(process);
            });
    }

    /// <summary>As shipped, but for the rate limits, which are raised.</summary>
    private Task<Contender> ServeAsync(
        string build,
        string algorithm,
        IEnumerable<KeyValuePair<string, string>> settings
    )
    {
        var environment = settings.ToDictionary(setting => setting.Key.Replace(":", "__"), setting => setting.Value);
        environment["Auth__SigningAlgorithm"] = algorithm;
        string[] limits = build == "released" ? ["Token", "Admin"] : ["Token", "Admin", "Introspect", "Verify"];
        foreach (var limit in limits)
        {
            environment[$"RateLimits__{limit}__PerMinute"] = "100000000";
        }

        var program = Checkout.PathOf($"artifacts/bench/{build}/authserver.dll");
        return StartAsync("dotnet", [program, "serve", "--data", DataDirectory, "--urls", Url], environment);
    }

    private async Task<Contender> StartAsync(string program, string[] arguments, Dictionary<string, string> environment)
    {
        var watch = Stopwatch.StartNew();
        _child = new(program, arguments, environment);
        await _child.WaitUntilAsync(async () =>
        {
            using var socket = new TcpClient();
            try
            {
                await socket.ConnectAsync(System.Net.IPAddress.Loopback, _port);
                return true;
            }
            catch (SocketException)
            {
                return false;
            }
        });
        SecondsToListen = watch.Elapsed.TotalSeconds;
        return this;
    }
}
