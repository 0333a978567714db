namespace AuthServer.Storage.Database;

public enum DatabaseProvider { Sqlite, SqlServer, PostgreSql }

public sealed class DatabaseSettings(DatabaseProvider provider, string connectionString)
{
    public DatabaseProvider Provider { get; } = provider;

    public string ConnectionString { get; } = connectionString;

    public bool MigrateOnStart { get; init; } = true;

    /// <summary>How long a node goes on answering from memory when it cannot confirm that its view is current.</summary>
    public TimeSpan MaxStaleness { get; init; } = TimeSpan.FromSeconds(60);
}
