using System.Data.Common;
using AuthServer.Core.Operations;
using AuthServer.Storage.ChangeLog;
using AuthServer.Storage.Database;
using AuthServer.Tests.Platform;
using Microsoft.EntityFrameworkCore;
using static AuthServer.Testing.Example;

namespace AuthServer.Tests.Storage;

public sealed class LargeWriteTests
{
    [Theory]
    [InlineData(250)]
    [InlineData(1000)]
    [InlineData(1201)]
    public async Task A_write_of_several_batches_is_stored_and_chained_whole(int count)
    {
        await using var server = await new TestServer().StartAsync();
        var admin = await server.OperatorAsync();
        object Rows(int days) =>
            Enumerable
                .Range(0, count)
                .Select(number => new
                {
                    consumer_orgno = $"local:c{number}",
                    scope = Benefits,
                    expires_at = server.Now.AddDays(days),
                });
        string[] Stored() => [.. server.Store.Current.Access.Select(RegistryJson.Store)];

        (await admin.PostAsync("access", Rows(1))).Expect(200);
        (await admin.PostAsync("access", Rows(2))).Expect(200);
        var inMemory = Stored();
        await server.RestartAsync();

        Assert.Equal(inMemory, Stored());
        Assert.Equal(count, server.Store.Current.Access.Count(row => row.ExpiresAt == server.Now.AddDays(2)));
        Assert.Equal("true", (await admin.GetAsync("audit/verify")).Expect(200).Json["valid"].ToString());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(120)]
    public async Task A_row_that_is_written_in_bulk_is_found_by_its_text_and_its_time(int milliseconds)
    {
        await using var server = await new TestServer().StartAsync();
        var until = new DateTime(2999, 1, 2, 3, 4, 5, milliseconds, DateTimeKind.Utc);
        var document = "Blåbær 😀 '; " + new string('x', 300_000);

        var (times, texts) = await server.InDatabaseAsync(async database =>
        {
            await using var transaction = await database.Database.BeginTransactionAsync();
            await BulkStatements.InsertAsync(
                database,
                [
                    new ChangeRow
                    {
                        Sequence = -1,
                        At = until,
                        Actor = "",
                        ActorOrganization = "",
                        Action = "",
                        Kind = "",
                        Key = "",
                        After = document,
                    },
                ]
            );
            var found = database.Changes.Where(row => row.Sequence == -1 && row.Actor == "" && row.Before == null);
            return (await found.CountAsync(row => row.At == until), await found.Select(row => row.After).ToListAsync());
        });

        Assert.Equal(1, times);
        Assert.Equal([document], texts);
    }

    [Fact]
    public async Task A_bulk_write_that_the_database_refuses_throws_and_keeps_nothing()
    {
        await using var server = await new TestServer().StartAsync();
        var row = new EntryRow
        {
            Kind = "twice",
            Key = "same",
            Document = "{}",
        };

        await Assert.ThrowsAnyAsync<DbException>(() =>
            server.InDatabaseAsync(async database =>
            {
                await using var transaction = await database.Database.BeginTransactionAsync();
                await BulkStatements.InsertAsync(database, [row, row]);
                await transaction.CommitAsync();
                return 0;
            })
        );

        Assert.Equal(
            0,
            await server.InDatabaseAsync(database => database.Entries.CountAsync(entry => entry.Kind == "twice"))
        );
    }

    [Fact]
    public async Task Organisations_take_turns_and_one_that_gave_up_is_passed_over()
    {
        var gate = new WriteGate();
        using var impatient = new CancellationTokenSource();
        Task Wait(OrganizationId organization, CancellationToken cancel = default) =>
            gate.WaitAsync(new Caller("any", organization, AdminRights.Self), cancel);

        await Wait(Eager);
        Task[] queued = [Wait(Eager), Wait(Eager), Wait(Fjord), Wait(Fjord)];
        var gaveUp = Wait(Banks, impatient.Token);
        List<Task> waiting = [.. queued, Wait(Payroll)];
        Task[] expected = [queued[2], waiting[4], queued[0], queued[3], queued[1]];
        await impatient.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => gaveUp);

        foreach (var next in expected)
        {
            Assert.DoesNotContain(waiting, task => task.IsCompleted);
            gate.Release();
            Assert.Same(next, await Task.WhenAny(waiting));
            waiting.Remove(next);
        }

        gate.Release();
        Assert.True(Wait(Banks).IsCompletedSuccessfully);
    }
}
