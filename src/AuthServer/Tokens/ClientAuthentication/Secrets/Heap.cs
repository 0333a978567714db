namespace AuthServer.Tokens;

internal static class Heap
{
    private const int ManyEntries = 100_000;

    /// <summary>
    /// Hands unused memory back to the operating system. That pauses every request, for longer the larger the registry
    /// is. Beside a large one, the little that is gained is not worth the pause.
    /// </summary>
    public static void Shrink(Registry registry)
    {
        if (registry.Count < ManyEntries)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }
}
