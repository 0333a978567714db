using AuthServer.People;
using AuthServer.Storage.Activity;
using AuthServer.Storage.Audit;
using AuthServer.Storage.Database;
using AuthServer.Storage.Database.Moving;
using AuthServer.Storage.Protection;
using AuthServer.Tests.Cli;
using AuthServer.Tests.Platform;
using AuthServer.Tests.Tokens;
using AuthServer.Tokens;
using Microsoft.Data.SqlClient;
using Microsoft.Extensions.DependencyInjection;
using static AuthServer.Testing.Example;

namespace AuthServer.Tests.Storage;

/// <summary>No SQL Server runs here. These check the SQL that one would be sent.</summary>
[SinglePass]
public sealed class SqlServerQueryTests
{
    private static readonly string[] ManyTexts = [.. Enumerable.Range(0, 3000).Select(number => $"text-{number}")];

    // A query's place is read from the stack. Optimised code leaves frames out, so the process must have none.
    [Fact]
    public async Task Every_query_of_the_product_is_one_that_SQL_Server_takes()
    {
        var tests = typeof(SqlServerQueryTests);
        var method = $"{tests.FullName}.{nameof(Each_query_is_run_and_checked)}";
        await using var run = new ChildProcess(
            "dotnet",
            [tests.Assembly.Location, "-noAutoReporters", "-noColor", "-explicit", "only", "-method", method],
            new Dictionary<string, string> { ["DOTNET_TC_CallCounting"] = "0" }
        );

        Assert.True(await run.WaitForExitAsync() == 0, run.Output);
        Assert.Contains("Total: 1, Errors: 0, Failed: 0, Skipped: 0, Not Run: 0", run.Output);
    }

    [Fact(Explicit = true)]
    public async Task Each_query_is_run_and_checked()
    {
        var twin = new SqlServerTwin();
        await using var server = await new TestServer
        {
            Fresh = true,
            Settings = { ["Database:Provider"] = "Sqlite", ["Audit:RetentionDays"] = "400" },
            ConfigureServices = twin.AddTo,
        }.StartAsync();

        await UseTokensAsync(server);
        await UseAccountsAsync(server);
        await UseDevicesAsync(server);
        await People.MailQueries.UseAsync(server);
        await UseActivityAsync(server);
        await server.UseEventsAsync();
        await UseRegistryAsync(server);
        await server.AdvanceAsync(TimeSpan.FromDays(1000));
        await server.PruneActivityAsync();
        await server.AcceptLossAsync();
        await ActivatorUtilities.CreateInstance<TokenPruner>(server.Services).PruneAsync(CancellationToken.None);
        await server.RestartAsync();
        await server.StopAsync();
        await MoveTests.MoveAsync(
            server,
            DatabaseProvider.Sqlite,
            DatabaseProviders.SqliteAt(Path.Combine(server.DataDirectory, "moved.db")),
            twin.AddTo
        );
        await CopyToSqlServerAsync(server, twin);

        Assert.Equal("", string.Join('\n', twin.Untranslated.Distinct()));
        Assert.Equal(
            "",
            string.Join('\n', twin.Sent.DistinctBy(sent => sent.Text).SelectMany(SqlServerRules.FaultsOf))
        );
        Assert.Contains(twin.Sent, sent => sent.Text.Contains("OPENJSON(@ids)", StringComparison.Ordinal));
        Assert.Contains(twin.Sent, sent => sent.Text.Contains("OPENJSON(@owned)", StringComparison.Ordinal));
        Assert.Contains(twin.Sent, sent => sent.Text.Contains("'Updateability'", StringComparison.Ordinal));
        var run = twin.Places.Keys.CountBy(place => place.Method).ToDictionary();
        var missed = QueryPlaces.All.Where(method => run.GetValueOrDefault(method.Key) < method.Value).ToList();
        Assert.Contains("TokenReads.FindRevokedAsync", QueryPlaces.All.Keys);
        Assert.True(missed.Count == 0, $"Make this test run each query of: {string.Join(", ", missed)}");
    }

    [Fact]
    public void Every_statement_that_is_written_by_hand_parses()
    {
        Assert.Contains(QueryPlaces.HandWritten, text => text.Contains("sp_getapplock", StringComparison.Ordinal));
        Assert.Contains(QueryPlaces.HandWritten, text =>
            text.Contains("UPDATE \"Counters\"", StringComparison.Ordinal)
        );
        Assert.Contains(QueryPlaces.HandWritten, text => text.StartsWith("SELECT 'client'", StringComparison.Ordinal));
        Assert.Empty(QueryPlaces.HandWritten.SelectMany(text => SqlServerRules.FaultsOf(new(text, []))));
    }

    [Theory]
    [InlineData("InsertAsync", "ChangeRow")]
    [InlineData("InsertAsync", "EntryRow")]
    [InlineData("InsertAsync", "DeliveryRow")]
    [InlineData("DeleteAsync", "EntryRow")]
    public async Task The_statements_for_many_rows_parse_and_have_few_enough_parameters(string method, string rowClass)
    {
        await using var connection = new RecordingConnection();
        await using var database = connection.NewContext();
        await using var transaction = await database.Database.BeginTransactionAsync();
        var type = database.Model.GetEntityTypes().Single(table => table.ClrType.Name == rowClass).ClrType;
        var rows = Array.CreateInstance(type, 250);
        foreach (var index in Enumerable.Range(0, rows.Length))
        {
            rows.SetValue(Activator.CreateInstance(type), index);
        }

        var statements = typeof(AuthServerDbContext).Assembly.GetType("AuthServer.Storage.ChangeLog.BulkStatements");
        await (Task)statements.GetMethod(method).MakeGenericMethod(type).Invoke(null, [database, rows]);

        Assert.Equal(3, connection.Sent.Count);
        Assert.Empty(connection.Sent.SelectMany(SqlServerRules.FaultsOf));
    }

    [Theory]
    [InlineData("SELECT 1 FROM [T] LIMIT 1", 0, "syntax")]
    [InlineData("SELECT 1", 2099, "2099 parameters")]
    [InlineData("SELECT 1 FROM OPENJSON(@a) WITH ([value] varchar(9) '$') AS [a]", 0, "database's collation")]
    [InlineData("SELECT 1 FROM OPENJSON(@a) AS [a]", 0, "database's collation")]
    [InlineData("SELECT [a] COLLATE Latin1_General_CI_AS FROM [T]", 0, "Latin1_General_CI_AS")]
    [InlineData("SELECT 1 FROM (SELECT [a] FROM [T] ORDER BY [a]) AS [t]", 0, "ORDER BY")]
    public void The_rules_find_what_they_are_for(string text, int parameters, string fault)
    {
        var command = new SentCommand(text, [.. Enumerable.Range(0, parameters).Select(_ => new SqlParameter())]);

        Assert.Contains(SqlServerRules.FaultsOf(command), found => found.Contains(fault, StringComparison.Ordinal));
    }

    private static async Task UseDevicesAsync(TestServer server)
    {
        var terminal = await People.DeviceFlow.OfLogin(server).StartAsync();
        await terminal.AllowAsync(await server.AddPersonAsync(Fjord, MemberRole.Administrator));
        (await terminal.PollAsync()).Expect(200);
        await server.Services.GetRequiredService<CommandLineLogins>().EndAsync(null, _ => true);
    }

    private static async Task UseTokensAsync(TestServer server)
    {
        var admin = await server.OperatorAsync();
        var store = server.Services.GetRequiredService<TokenStore>();
        var client = await server.AddClientAsync(Fjord, [Benefits]);
        var first = await server.TokenAsync(client, Benefits + " offline_access");
        var second = await server.RefreshAsync(client, first["refresh_token"]);
        Assert.True(await server.IsActiveAsync(client, second.Token));
        (await server.RevokeAsync(client, second.Token)).Expect(200);
        (await server.RevokeAsync(client, second.Token)).Expect(200);
        (await admin.GetAsync($"clients/{client}/tokens")).Expect(200);
        (await admin.GetAsync("tokens")).Expect(200);
        var stored = Assert.Single(
            await store.ReadLiveAsync([client], lastingOnly: false, (client, "0")).ToListAsync()
        );
        await store.ExtendAsync(stored.Id, server.Now.AddDays(1));
        await store.SweepLastingAsync(client, _ => false, TokenKind.Access);
        await store.IsRevokedAsync(ManyTexts, null);
        (await admin.DeleteAsync($"clients/{client}/tokens/{stored.Id}")).Expect(204);
        await store.RevokeAsync(stored.Id);
        await store.SweepLastingAsync(client, _ => true);
        (await admin.DeleteAsync($"clients/{client}")).Expect(204);
    }

    private static async Task UseAccountsAsync(TestServer server)
    {
        var person = await server.AddPersonAsync(Fjord, totp: true);
        await UsePasskeysAsync(server, await server.SessionOfAsync(await server.SignInAsync(person)));
        var sessions = server.Services.GetRequiredService<Sessions>();
        await sessions.EndAsync(person.Id, _ => true);
        await sessions.EndAsync(null, _ => true);
        await server.Services.GetRequiredService<Authenticators>().RemoveAsync(person.Id);
        await server.Services.GetRequiredService<AccountStore>().DeleteAsync(person.Id);
    }

    private static async Task UsePasskeysAsync(TestServer server, SignedIn session)
    {
        var (passkeys, made) = (server.Services.GetRequiredService<Passkeys>(), People.PasskeyAccountTests.Made());
        var accounts = server.Services.GetRequiredService<AccountStore>();
        var (personId, id) = (session.Person.Id, PasskeyRow.IdOf(made.CredentialId));
        Assert.Null(await passkeys.AddAsync(session, made));
        Assert.Single(await accounts.ReadAsync(personId, (users, account) => users.GetPasskeysAsync(account)));
        Assert.NotNull(await accounts.ReadAsync(personId, (users, _) => users.FindByPasskeyIdAsync(made.CredentialId)));
        Assert.True(await passkeys.TryUseAsync(id, 1));
        await passkeys.RenameAsync(personId, id, "Other");
        await passkeys.RemoveAsync(personId, id);
        await passkeys.RemoveAllAsync(personId);
    }

    private static async Task UseActivityAsync(TestServer server)
    {
        var (now, none) = (server.Now.UtcDateTime, CancellationToken.None);
        (await server.TokenAsync(EagerClient, Benefits)).Refused("no_delegation");
        await server.FlushActivityAsync();
        var counters = server.Services.GetRequiredService<CounterStore>();
        var narrow = new CounterQuery(Counter.Scope)
        {
            From = now,
            Before = now,
            Clients = ManyTexts,
            Names = ManyTexts,
            Organization = Fjord.Value,
            Share = new(Fjord.Value, ManyTexts, []),
        };
        await counters.ReadAsync(narrow, none);
        foreach (var grouping in Enum.GetValues<CounterGrouping>())
        {
            await counters.SumAsync(narrow, grouping, none);
        }

        await counters.SumFirstAsync(narrow, CounterGrouping.Client, new(10, After: "a"), none);
        await counters.SumFirstAsync(narrow, CounterGrouping.Organization, new(10, MostFirst: true), none);

        var refusals = server.Services.GetRequiredService<RefusalStore>();
        var many = ManyTexts
            .Take(400)
            .Select(text => new RefusalRow
            {
                At = now,
                CorrelationId = text,
                Reason = text,
                Document = "{}",
            });
        await refusals.AddAsync([.. many], mostPerClient: 1);
        await refusals.ReadAsync(
            new()
            {
                Party = "a",
                ClientId = "b",
                CorrelationId = "c",
                Reason = "d",
                BeforeId = 1,
            },
            1,
            none
        );
    }

    private static async Task UseRegistryAsync(TestServer server)
    {
        var (now, none) = (server.Now.UtcDateTime, CancellationToken.None);

        // A second node's changes are followed through the log.
        await using var node = server.NewNode();
        await node.StartAsync();
        await node.PutAsync([.. ManyTexts.Take(600).Select(id => Client(id, Fjord)), Scope("welfare:more")]);
        await node.WriteAsNewerAsync("embargo", "noted", _ => Task.CompletedTask);
        await server.Store.CatchUpAsync(none);

        var audit = server.Services.GetRequiredService<AuditStore>();
        var narrow = new AuditQuery
        {
            Party = "a",
            Organization = "b",
            Actor = "c",
            Action = "d",
            Kind = "e",
            HiddenKinds = ["f", "g"],
            Key = "h",
            CorrelationId = "i",
            From = now,
            Before = now,
        };
        await audit.ReadNewestAsync(narrow, 10, 10, none);
        await audit.ReadAllAsync(narrow with { WithOwnActs = true }, none).ToListAsync();
        Assert.True((await server.Services.GetRequiredService<ChainVerifier>().VerifyAsync(null, none)).Valid);
        var key = server.Services.GetRequiredService<MasterKeySource>().Read(mayCreate: false);
        await ActivatorUtilities.CreateInstance<MasterKeyChange>(server.Services).StartAsync(key, new byte[32]);
    }

    private static async Task CopyToSqlServerAsync(TestServer server, SqlServerTwin twin)
    {
        await using var source = TestDatabase.Open(
            DatabaseProvider.Sqlite,
            DatabaseProviders.SqliteFileIn(server.DataDirectory) + ";Pooling=false"
        );
        await using var connection = new RecordingConnection();
        await using var target = connection.NewContext(options =>
            SqlServerTwin.SendUnanswered(options).AddInterceptors(twin)
        );
        foreach (var table in MovedTable.AllOf(source.Model))
        {
            await table.CopyAsync(source, target, _ => { }, CancellationToken.None);
        }

        connection.Sent.ForEach(twin.Sent.Enqueue);
        var keys = connection.Sent.Where(sent => sent.Text.Contains("[DataProtectionKeys]", StringComparison.Ordinal));
        Assert.Collection(
            keys.Select(sent => sent.Text),
            text => Assert.Equal("SET IDENTITY_INSERT [DataProtectionKeys] ON", text),
            text => Assert.Contains("INSERT INTO [DataProtectionKeys] ([Id], ", text),
            text => Assert.Equal("SET IDENTITY_INSERT [DataProtectionKeys] OFF", text)
        );
    }
}
