namespace AuthServer.Storage.Database;

public sealed record SchemaState(IReadOnlyList<string> Applied, IReadOnlyList<string> Pending);

public static class Schema
{
    /// <exception cref="StartupException">The database was migrated by a newer program.</exception>
    public static async Task<SchemaState> InspectAsync(AuthServerDbContext database, CancellationToken cancel)
    {
        var known = database.Database.GetMigrations().ToList();
        var applied = (await database.Database.GetAppliedMigrationsAsync(cancel)).ToList();
        return applied.Except(known).FirstOrDefault() is { } newer
            ? throw new StartupException($"The database has the migration {newer}, which this program does not know. Nothing was changed. Run the newer release, or restore a backup from before the upgrade.")
            : new(applied, [.. known.Except(applied)]);
    }
}
