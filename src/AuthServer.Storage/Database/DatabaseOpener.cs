using AuthServer.Storage.Protection;
using Microsoft.AspNetCore.DataProtection;

namespace AuthServer.Storage.Database;

/// <summary>Brings a database, empty or not, to where the server can use it. Several nodes may do so at once.</summary>
public sealed class DatabaseOpener(
    IDbContextFactory<AuthServerDbContext> databases, DatabaseSettings settings, MasterKeySource masterKeys, RootKey rootKey, IDataProtectionProvider protection)
{
    public async Task OpenAsync(CancellationToken cancel)
    {
        await using var database = await databases.CreateDbContextAsync(cancel);
        var schema = await Schema.InspectAsync(database, cancel);

        // The key is tried before any migration, so that a start with the wrong one changes nothing.
        var wrapped = schema.Applied.Count == 0 ? null : await ReadWrappedKeyAsync(database, cancel);
        var masterKey = masterKeys.Read(mayCreate: wrapped is null);
        if (wrapped is not null)
        {
            rootKey.Unlock(wrapped, masterKey);
        }

        if (schema.Pending.Count > 0)
        {
            if (!settings.MigrateOnStart)
            {
                throw new StartupException($"The database lacks the migration {schema.Pending[0]}, and Database:MigrateOnStart is off. Run `authserver migrate`.");
            }

            await database.Database.MigrateAsync(cancel);
        }

        if (wrapped is null)
        {
            var first = await TryInstallAsync(database, masterKey, cancel);
            rootKey.Unlock((await ReadWrappedKeyAsync(database, cancel))!, masterKey);
            if (first)
            {
                protection.CreateProtector(nameof(DatabaseOpener)).Protect([]);
            }
        }

        // A node that made a Data Protection key of its own would go unread by the others until they next refresh.
        for (var attempt = 0; attempt < 100 && !await database.DataProtectionKeys.AnyAsync(cancel); attempt++)
        {
            await Task.Delay(100, cancel);
        }
    }

    private static Task<string?> ReadWrappedKeyAsync(AuthServerDbContext database, CancellationToken cancel) =>
        database.Installation.Select(row => row.WrappedRootKey).SingleOrDefaultAsync(cancel);

    private static async Task<bool> TryInstallAsync(AuthServerDbContext database, byte[] masterKey, CancellationToken cancel)
    {
        try
        {
            database.Installation.Add(new() { WrappedRootKey = RootKey.WrapNew(masterKey) });
            await database.SaveChangesAsync(cancel);
            return true;
        }
        catch (DbUpdateException)
        {
            if (await ReadWrappedKeyAsync(database, cancel) is null)
            {
                throw;
            }

            return false;
        }
    }
}
