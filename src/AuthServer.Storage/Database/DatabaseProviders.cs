using Microsoft.Data.Sqlite;

namespace AuthServer.Storage.Database;

/// <summary>All that differs between the databases.</summary>
public static class DatabaseProviders
{
    public static string SqliteFileIn(string directory) =>
        new SqliteConnectionStringBuilder { DataSource = Path.Combine(directory, "authserver.db") }.ToString();

    public static DbContextOptionsBuilder Use(this DbContextOptionsBuilder options, DatabaseSettings settings)
    {
        var migrations = $"AuthServer.Migrations.{settings.Provider}";
        return settings.Provider switch
        {
            DatabaseProvider.Sqlite => options.UseSqlite(settings.ConnectionString, sqlite => sqlite.MigrationsAssembly(migrations)),
            DatabaseProvider.SqlServer => options.UseSqlServer(settings.ConnectionString, server => server.MigrationsAssembly(migrations)),
            _ => options.UseNpgsql(settings.ConnectionString, postgres => postgres.MigrationsAssembly(migrations)),
        };
    }

    /// <summary>SQL Server ignores case unless told otherwise, and identifiers must compare the same everywhere.</summary>
    internal static string? ExactCollation(this DbContext database) => database.Database.IsSqlServer() ? "Latin1_General_100_BIN2" : null;
}
