using System.Globalization;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace AuthServer.Storage.Database.Dialects;

/// <summary>
/// A statement that is run many times, inside a transaction that holds the write lock. The driver would look up each
/// parameter by name and make a reader for each run.
/// </summary>
internal sealed class SqliteStatement : IDisposable
{
    // The driver's own, so that these rows compare rightly with its parameters.
    private const string TimeFormat = "yyyy-MM-dd HH:mm:ss.FFFFFFF";

    private readonly sqlite3 _database;
    private readonly sqlite3_stmt _statement;

    public SqliteStatement(SqliteConnection connection, string sql)
    {
        _database = connection.Handle!;
        Check(raw.sqlite3_prepare_v2(_database, sql, out _statement));
    }

    /// <param name="values">In the order in which the statement names its parameters.</param>
    public void Run(object?[] values)
    {
        // After some faults SQLite rolls back by itself, and would then commit each row alone.
        if (raw.sqlite3_get_autocommit(_database) != 0)
        {
            throw new InvalidOperationException("The transaction has ended.");
        }

        for (var index = 0; index < values.Length; index++)
        {
            Check(Bind(index + 1, values[index]));
        }

        Check(raw.sqlite3_step(_statement));
        Check(raw.sqlite3_reset(_statement));
    }

    public void Dispose() => _statement.Dispose();

    private int Bind(int position, object? value) =>
        value switch
        {
            null => raw.sqlite3_bind_null(_statement, position),
            string text => raw.sqlite3_bind_text(_statement, position, text),
            long number => raw.sqlite3_bind_int64(_statement, position, number),
            int number => raw.sqlite3_bind_int64(_statement, position, number),
            DateTime time => Bind(position, time.ToString(TimeFormat, CultureInfo.InvariantCulture)),
            _ => throw new NotSupportedException($"A {value.GetType().Name} cannot be written in bulk."),
        };

    private void Check(int result) => SqliteException.ThrowExceptionForRC(result, _database);
}
