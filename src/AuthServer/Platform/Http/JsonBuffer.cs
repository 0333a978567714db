using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace AuthServer.Platform;

/// <summary>
/// Writes JSON in a buffer that each thread keeps, so that a token request need not make its own.
/// </summary>
internal sealed class JsonBuffer : IDisposable
{
    private const int MostKeptBytes = 64 * 1024;
    private static readonly JsonWriterOptions Options = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    [ThreadStatic]
    private static JsonBuffer? _idle;

    private readonly ArrayBufferWriter<byte> _bytes = new();

    private JsonBuffer() => Writer = new(_bytes, Options);

    public Utf8JsonWriter Writer { get; }

    /// <summary>Good until this is disposed.</summary>
    public ReadOnlySpan<byte> Written
    {
        get
        {
            Writer.Flush();
            return _bytes.WrittenSpan;
        }
    }

    public static JsonBuffer Borrow()
    {
        var buffer = _idle ?? new();
        _idle = null;
        return buffer;
    }

    public void Dispose()
    {
        Writer.Reset();
        _bytes.Clear();
        if (_bytes.Capacity <= MostKeptBytes)
        {
            _idle = this;
        }
    }
}
