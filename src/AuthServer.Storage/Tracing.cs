using System.Diagnostics;

namespace AuthServer.Storage;

public static class Tracing
{
    /// <summary>The name of the activity source and of the meter.</summary>
    public const string Name = "AuthServer";

    public static ActivitySource Source { get; } = new(Name);
}
