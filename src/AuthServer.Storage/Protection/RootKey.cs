using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;

namespace AuthServer.Storage.Protection;

/// <summary>
/// The key that all others derive from. The master key only wraps it, and so can change without breaking the audit
/// chain.
/// </summary>
public sealed class RootKey
{
    private readonly ConcurrentDictionary<string, byte[]> _derived = new();
    private readonly ConcurrentDictionary<string, KeyedHash> _hashes = new();
    private byte[]? _key;

    /// <summary>A change of master key had been started, and not finished, when the database was opened.</summary>
    public bool HasTwoMasterKeys { get; private set; }

    public static string WrapNew(byte[] masterKey) => SealedBox.Seal(masterKey, RandomNumberGenerator.GetBytes(32));

    /// <param name="wrapped">
    /// The root key under each master key that opens it, separated by spaces: one, or during a change the old and the
    /// new.
    /// </param>
    public void Unlock(string wrapped, byte[] masterKey)
    {
        _key = SealedBox.Open(masterKey, CopyFor(wrapped, masterKey));
        HasTwoMasterKeys = wrapped.Contains(' ', StringComparison.Ordinal);
    }

    /// <summary>A key for one purpose, the same on every node.</summary>
    public byte[] For(string purpose) =>
        _derived.GetOrAdd(
            purpose,
            static (name, root) => HKDF.Expand(HashAlgorithmName.SHA256, root, 32, Encoding.UTF8.GetBytes(name)),
            _key ?? throw new InvalidOperationException("The database has not been opened.")
        );

    public KeyedHash HashFor(string purpose) =>
        _hashes.GetOrAdd(purpose, static (name, root) => new(root.For(name)), this);

    internal static string CopyFor(string wrapped, byte[] masterKey) =>
        wrapped.Split(' ').FirstOrDefault(copy => Opens(masterKey, copy))
        ?? throw new StartupException(
            "The master key is not the one that this database is encrypted with. Nothing was changed. "
                + "Set Auth:MasterKey, or put back master.key, as on the other nodes or in your backup."
        );

    private static bool Opens(byte[] masterKey, string copy)
    {
        try
        {
            CryptographicOperations.ZeroMemory(SealedBox.Open(masterKey, copy));
            return true;
        }
        catch (AuthenticationTagMismatchException)
        {
            return false;
        }
    }
}
