namespace AuthServer.Storage.Activity;

internal static class Batches
{
    public const int Size = 1000;

    /// <summary>SQLite has one writer at a time and no queue, so a long job must leave gaps for the others.</summary>
    public static Task GiveWayAsync(CancellationToken cancel) => Task.Delay(10, cancel);

    public static async Task DeleteAllAsync(Func<Task<int>> deleteSome, CancellationToken cancel)
    {
        while (await deleteSome() > 0)
        {
            await GiveWayAsync(cancel);
        }
    }
}
