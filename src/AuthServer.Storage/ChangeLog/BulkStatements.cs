using System.Data.Common;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Storage;

namespace AuthServer.Storage.ChangeLog;

/// <summary>
/// Inserts and deletes many rows in standard SQL that all three databases take. EF Core would track each row and build
/// a command for it, while every other writer waits.
/// </summary>
public static class BulkStatements
{
    // SQL Server takes 2,100 parameters, and a change or a token has 13 columns.
    private const int RowsPerRoundTrip = 100;

    public static Task InsertAsync<T>(AuthServerDbContext database, IEnumerable<T> rows)
        where T : class => InsertRowsAsync(database, typeof(T), rows, ValueOf);

    public static Task InsertTokensAsync(
        AuthServerDbContext database,
        IEnumerable<(TokenRow Row, string? ClientId, string? GrantId)> tokens
    ) => InsertRowsAsync(database, typeof(TokenRow), tokens, (token, column) => column.Name switch
            {
                TokenRow.ClientKey => token.ClientId,
                TokenRow.GrantKey => token.GrantId,
                _ => ValueOf(token.Row, column),
            });

    public static Task DeleteAsync<T>(AuthServerDbContext database, IEnumerable<T> rows)
        where T : class
    {
        var table = database.Model.FindEntityType(typeof(T))!;
        IProperty[] key = [.. table.FindPrimaryKey()!.Properties];
        return RunAsync(database, key, rows, ValueOf, count =>
        {
            var matches = Enumerable
                .Range(0, count)
                .Select(row =>
                    string.Join(" AND ", key.Select((part, column) => $"{NameOf(part)} = {Parameter(row, column)}"))
                );
            return $"DELETE FROM \"{table.GetTableName()}\" WHERE ({string.Join(") OR (", matches)})";
        });
    }

    /// <summary>In the context's transaction, and with its timeout.</summary>
    internal static DbCommand NewCommand(AuthServerDbContext database)
    {
        var command = database.Database.GetDbConnection().CreateCommand();
        command.Transaction = database.Database.CurrentTransaction!.GetDbTransaction();
        command.CommandTimeout = database.Database.GetCommandTimeout() ?? command.CommandTimeout;
        return command;
    }

    private static Task InsertRowsAsync<T>(
        AuthServerDbContext database,
        Type rowType,
        IEnumerable<T> rows,
        Func<T, IProperty, object?> valueOf
    )
    {
        var table = database.Model.FindEntityType(rowType)!;
        IProperty[] columns = [.. table.GetProperties()];
        var names = string.Join(", ", columns.Select(NameOf));
        return RunAsync(database, columns, rows, valueOf, count =>
        {
            var values = Enumerable
                .Range(0, count)
                .Select(row => string.Join(", ", columns.Select((_, column) => Parameter(row, column))));
            return $"INSERT INTO \"{table.GetTableName()}\" ({names}) VALUES ({string.Join("), (", values)})";
        });
    }

    private static object? ValueOf(object row, IProperty column) => column.PropertyInfo!.GetValue(row);

    private static string NameOf(IProperty column) => $"\"{column.GetColumnName()}\"";

    private static string Parameter(int row, int column) => $"@r{row}c{column}";

    private static async Task RunAsync<T>(
        AuthServerDbContext database,
        IProperty[] columns,
        IEnumerable<T> rows,
        Func<T, IProperty, object?> valueOf,
        Func<int, string> statementFor
    )
    {
        if (database.Database.GetDbConnection() is SqliteConnection sqlite)
        {
            RunOneByOne(sqlite, statementFor(1), columns, rows, valueOf);
            return;
        }

        await using var command = NewCommand(database);
        var refusesNul = database.Database.IsNpgsql();
        var mappings = Array.ConvertAll(columns, column => column.GetRelationalTypeMapping());
        string[] names = [];
        foreach (var batch in rows.Chunk(RowsPerRoundTrip))
        {
            if (names.Length != batch.Length * columns.Length)
            {
                command.CommandText = statementFor(batch.Length);
                names = [.. batch.SelectMany((_, row) => columns.Select((_, column) => Parameter(row, column)))];
            }

            command.Parameters.Clear();
            foreach (var (index, name) in names.Index())
            {
                var (row, column) = Math.DivRem(index, columns.Length);
                var value = valueOf(batch[row], columns[column]);
                Add(command, mappings[column], name, refusesNul ? WithoutNul(value) : value);
            }

            await command.ExecuteNonQueryAsync();
        }
    }

    /// <summary>
    /// SQLite has no round trips to save, and is quickest with one small statement that is prepared once.
    /// </summary>
    private static void RunOneByOne<T>(
        SqliteConnection connection,
        string sql,
        IProperty[] columns,
        IEnumerable<T> rows,
        Func<T, IProperty, object?> valueOf
    )
    {
        using var statement = new SqliteStatement(connection, sql);
        var converters = Array.ConvertAll(columns, column => column.GetRelationalTypeMapping().Converter);
        var values = new object?[columns.Length];
        foreach (var row in rows)
        {
            for (var column = 0; column < columns.Length; column++)
            {
                var value = valueOf(row, columns[column]);
                values[column] = converters[column] is { } converter ? converter.ConvertToProvider(value) : value;
            }

            statement.Run(values);
        }
    }

    private static void Add(DbCommand command, RelationalTypeMapping mapping, string name, object? value) =>
        command.Parameters.Add(mapping.CreateParameter(command, name, value, nullable: true));

    // As the PostgreSQL dialect does for EF Core's own commands.
    private static object? WithoutNul(object? value) => value is string text ? text.Replace('\0', '\uFFFD') : value;
}
