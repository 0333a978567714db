using System.Data.Common;
using System.Runtime.CompilerServices;
using System.Text;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace AuthServer.Storage.ChangeLog;

/// <summary>
/// Reads every stored document. It goes past EF Core, whose cost for each row is more than the database's.
/// </summary>
internal sealed class DocumentRows(AuthServerDbContext database)
{
    private static readonly string[] Queries =
    [
        "SELECT \"Kind\", \"Document\" FROM \"Entries\"",
        "SELECT 'client', \"Document\" FROM \"OpenIddictApplications\"",
    ];

    private readonly List<(byte[] Name, Type Kind)> _seenKinds = [];

    public static UnusableDatabaseException UnknownKind(string kind) =>
        UnusableDatabaseException.Unknown($"entries of the kind '{kind}'");

    /// <returns>Batches that the caller disposes.</returns>
    public async IAsyncEnumerable<DocumentBatch> ReadAsync([EnumeratorCancellation] CancellationToken cancel)
    {
        foreach (var query in Queries)
        {
            await using var command = BulkStatements.NewCommand(database);
            command.CommandText = query;
            await using var rows = await command.ExecuteReaderAsync(cancel);
            var hasMore = true;
            while (hasMore)
            {
                var batch = new DocumentBatch();
                hasMore = await FillAsync(batch, rows, cancel);
                yield return batch;
            }
        }
    }

    /// <returns>False once the rows have ended.</returns>
    private async Task<bool> FillAsync(DocumentBatch batch, DbDataReader rows, CancellationToken cancel)
    {
        while (!batch.IsFull)
        {
            if (!await rows.ReadAsync(cancel))
            {
                return false;
            }

            if (rows is not SqliteDataReader { Handle: { } statement } || !TryCopy(batch, statement))
            {
                batch.Add(KindOf(rows.GetString(0)), rows.GetString(1));
            }
        }

        return true;
    }

    /// <summary>
    /// SQLite has the text as UTF-8 already. In a file of another encoding, no kind's bytes are known.
    /// </summary>
    private bool TryCopy(DocumentBatch batch, sqlite3_stmt statement)
    {
        var name = raw.sqlite3_column_blob(statement, 0);
        foreach (var (seenName, kind) in _seenKinds)
        {
            if (name.SequenceEqual(seenName))
            {
                batch.Add(kind, raw.sqlite3_column_blob(statement, 1));
                return true;
            }
        }

        return false;
    }

    private Type KindOf(string name)
    {
        var kind = RegistryKinds.Find(name) ?? throw UnknownKind(name);
        foreach (var seen in _seenKinds)
        {
            if (seen.Kind == kind)
            {
                return kind;
            }
        }

        _seenKinds.Add((Encoding.UTF8.GetBytes(name), kind));
        return kind;
    }
}
