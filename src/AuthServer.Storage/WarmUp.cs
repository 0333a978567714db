using AuthServer.Storage.ChangeLog;

namespace AuthServer.Storage;

/// <summary>
/// Has another processor work out what every start needs, while the server is put together. It opens nothing.
/// </summary>
public static class WarmUp
{
    // A failure is met again, and reported, where the result is needed.
    public static void Begin(DatabaseSettings settings) =>
        _ = Task.Run(() =>
        {
            using var database = settings.CreateContext();
            _ = database.Model.GetRelationalModel();
            StoredEntries.Prepare();
        });
}
