using System.Data.Common;
using AuthServer.Core.Jose;
using AuthServer.Storage.Database;
using AuthServer.Tokens;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using static AuthServer.Testing.Example;

namespace AuthServer.Tests.Tokens;

/// <summary>What requests share for speed must change no answer.</summary>
public sealed class SharedVisitTests(SharedVisitTests.HeldServer server) : IClassFixture<SharedVisitTests.HeldServer>
{
    private TokenStore Store => server.Services.GetRequiredService<TokenStore>();

    [Fact]
    public async Task A_request_after_a_revocation_never_shares_a_look_from_before_it()
    {
        var token = NewToken();
        await Store.AddAsync(token);
        var hold = server.Gate.HoldNextLookAt(token.Id);
        var earlier = Store.IsRevokedAsync([token.Id], null);
        await hold.Reached.Task;

        await Store.RevokeAsync(token.Id);
        var later = Store.IsRevokedAsync([token.Id], null);
        var neighbour = Store.IsRevokedAsync(["another"], null);
        hold.Released.SetResult();

        Assert.Equal((false, true, false), (await earlier, await later, await neighbour));
    }

    [Fact]
    public async Task No_write_is_answered_before_its_commit_and_those_that_waited_share_the_next()
    {
        var hold = server.Gate.HoldNextCommit();
        var first = Store.AddAsync(NewToken());
        await hold.Reached.Task;
        var waiting = Enumerable.Range(0, 150).Select(_ => Store.AddAsync(NewToken())).ToList();
        var commits = server.Gate.Commits;

        Assert.False(first.IsCompleted);
        hold.Released.SetResult();
        var values = await Task.WhenAll(waiting.Append(first));

        Assert.Equal(commits + 1, server.Gate.Commits);
        var found = await Task.WhenAll(values.Select(value => Store.FindAsync(TokenKind.Access, value)));
        Assert.Equal(151, found.Select(token => token.Id).Distinct().Count());
        Assert.All(found, token =>
            Assert.Equal((FjordClient, "{}", server.Now), (token.ClientId, token.Payload, token.CreatedAt))
        );
        Assert.Null(await Store.FindAsync(new("other", TokenKind.Access.Prefix), values[0]));
    }

    [Fact]
    public async Task In_a_shared_commit_one_writes_fault_is_not_anothers_and_a_token_is_redeemed_once()
    {
        var (contested, lone) = (NewToken(), NewToken());
        await Task.WhenAll(Store.AddAsync(contested), Store.AddAsync(lone));
        var hold = server.Gate.HoldNextCommit();
        var first = Store.AddAsync(NewToken());
        await hold.Reached.Task;
        var rivals = Enumerable.Range(0, 4).Select(_ => Store.TryRedeemAsync(contested.Id)).ToList();
        var alone = Store.TryRedeemAsync(lone.Id);
        var good = Store.AddAsync(NewToken());
        hold.Released.SetResult();

        Assert.Single(await Task.WhenAll(rivals), won => won);
        Assert.True(await alone);
        Assert.NotNull(await Store.FindAsync(TokenKind.Access, await good));
        await first;

        hold = server.Gate.HoldNextCommit();
        first = Store.AddAsync(NewToken());
        await hold.Reached.Task;
        var orphan = Store.AddAsync(NewToken() with { ClientId = "deleted-meanwhile" });
        good = Store.AddAsync(NewToken());
        hold.Released.SetResult();

        await Assert.ThrowsAsync<DbUpdateException>(() => orphan);
        Assert.NotNull(await Store.FindAsync(TokenKind.Access, await good));
        await first;
    }

    [Fact]
    public async Task Writes_that_are_repeated_leave_the_others_their_shared_commit()
    {
        var (spent, unspent, twice) = (NewToken(), NewToken(), NewToken());
        await Task.WhenAll(Store.AddAsync(spent), Store.AddAsync(unspent));
        Assert.True(await Store.TryRedeemAsync(spent.Id));
        var hold = server.Gate.HoldNextCommit();
        var first = Store.AddAsync(NewToken());
        await hold.Reached.Task;
        var repeats = new[] { spent, twice, twice }.Select(token => Store.AddOnceAsync(token, token.Id)).ToList();
        var redeemed = new[] { spent, unspent, unspent }.Select(token => Store.TryRedeemAsync(token.Id)).ToList();
        var others = Enumerable.Range(0, 20).Select(_ => Store.AddAsync(NewToken())).ToList();
        var commits = server.Gate.Commits;
        hold.Released.SetResult();

        await Task.WhenAll([first, .. repeats, .. others]);
        var won = await Task.WhenAll(redeemed);

        Assert.Equal(commits + 1, server.Gate.Commits);
        Assert.Equal([false, true, false], won);
        Assert.NotNull(await Store.FindByIdAsync(twice.Id));
        Assert.NotNull(await Store.FindAsync(TokenKind.Access, await others[^1]));
    }

    [Fact]
    public async Task Requests_are_answered_when_the_system_has_no_thread_to_give()
    {
        var visits = new SharedVisits<int, int>(
            Task.FromResult,
            _ => false,
            _ => throw new InsufficientMemoryException()
        );

        Assert.Equal(1, await visits.AskAsync(1));
        Assert.Equal(2, await visits.AskAsync(2));
    }

    [Fact]
    public void A_known_signature_counts_for_its_own_token_and_key_alone()
    {
        var (key, other, known) = (TestKey.New(), TestKey.New(), new KnownSignatures());
        var token = key.Assertion("a", "b", server.Now);
        var forged = other.Assertion("c", "d", server.Now);
        known.Remember(token, key.Jwk);

        Assert.True(known.IsSignedBy(Jws.Parse(token), key.Jwk));
        Assert.False(known.IsSignedBy(Jws.Parse(token), other.Jwk with { Kid = key.Jwk.Kid }));
        foreach (var _ in Enumerable.Range(0, 2))
        {
            Assert.False(
                known.IsSignedBy(
                    Jws.Parse(forged[..forged.LastIndexOf('.')] + token[token.LastIndexOf('.')..]),
                    key.Jwk
                )
            );
            Assert.False(
                known.IsSignedBy(
                    Jws.Parse(token[..token.LastIndexOf('.')] + forged[forged.LastIndexOf('.')..]),
                    key.Jwk
                )
            );
        }
    }

    [Fact]
    public void Signed_tokens_are_remembered_only_while_some_come_back()
    {
        var (key, known) = (TestKey.New(), new KnownSignatures());

        // Another key signed it, so it passes only if it was remembered.
        var token = TestKey.New().Assertion("a", "b", server.Now);
        foreach (var number in Enumerable.Range(0, 32_768))
        {
            known.Remember($"never presented {number}", key.Jwk);
        }

        known.Remember(token, key.Jwk);
        Assert.False(known.IsSignedBy(Jws.Parse(token), key.Jwk));

        known.Remember(token, key.Jwk);
        Assert.True(known.IsSignedBy(Jws.Parse(token), key.Jwk));
    }

    private StoredToken NewToken() => new(TokenKind.Access, "{}", server.Now.AddHours(1)) { ClientId = FjordClient };

    public sealed class HeldServer : TestServer
    {
        public HeldServer() => ConfigureServices = services => services.AddSingleton<IInterceptor>(Gate);

        public DatabaseGate Gate { get; } = new();
    }

    public sealed class Hold
    {
        public TaskCompletionSource Reached { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public TaskCompletionSource Released { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public Task WaitAsync()
        {
            Reached.SetResult();
            return Released.Task;
        }
    }

    /// <summary>Holds a look once it has its answer, or a commit before it is made.</summary>
    public sealed class DatabaseGate : DbTransactionInterceptor, IDbCommandInterceptor
    {
        private Hold _look;
        private Hold _commit;
        private string _id;
        private int _commits;

        public int Commits => _commits;

        public Hold HoldNextLookAt(string id)
        {
            _id = id;
            return _look = new();
        }

        public Hold HoldNextCommit() => _commit = new();

        public async ValueTask<DbDataReader> ReaderExecutedAsync(
            DbCommand command,
            CommandExecutedEventData eventData,
            DbDataReader result,
            CancellationToken cancellationToken = default
        )
        {
            var values = command
                .Parameters.Cast<DbParameter>()
                .SelectMany(given => given.Value as IEnumerable<object> ?? [given.Value]);
            if (values.Contains(_id) && Interlocked.Exchange(ref _look, null) is { } hold)
            {
                await hold.WaitAsync();
            }

            return result;
        }

        public override async ValueTask<InterceptionResult> TransactionCommittingAsync(
            DbTransaction transaction,
            TransactionEventData eventData,
            InterceptionResult result,
            CancellationToken cancellationToken = default
        )
        {
            Interlocked.Increment(ref _commits);
            await (Interlocked.Exchange(ref _commit, null)?.WaitAsync() ?? Task.CompletedTask);
            return result;
        }
    }
}
