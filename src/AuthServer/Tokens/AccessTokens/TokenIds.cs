using System.Buffers.Binary;
using System.Security.Cryptography;

namespace AuthServer.Tokens;

/// <summary>
/// Makes UUIDs of version 7 (RFC 9562 §5.7), without hyphens. They are no secrets.
/// <see cref="Guid"/> would make a system call for each.
/// </summary>
internal static class TokenIds
{
    private const int TimeBytes = 6;
    private const int RandomBytes = 10;
    private const int IdsPerDraw = 100;

    [ThreadStatic]
    private static Memory<byte> _unused;

    public static string New(DateTimeOffset now)
    {
        if (_unused.IsEmpty)
        {
            _unused = RandomNumberGenerator.GetBytes(IdsPerDraw * RandomBytes);
        }

        Span<byte> id = stackalloc byte[TimeBytes + RandomBytes];
        BinaryPrimitives.WriteInt64BigEndian(id, now.ToUnixTimeMilliseconds() << 16);
        _unused.Span[..RandomBytes].CopyTo(id[TimeBytes..]);
        _unused = _unused[RandomBytes..];

        // The version, and the variant.
        id[6] = (byte)(0x70 | (id[6] & 0x0F));
        id[8] = (byte)(0x80 | (id[8] & 0x3F));
        return Convert.ToHexStringLower(id);
    }
}
