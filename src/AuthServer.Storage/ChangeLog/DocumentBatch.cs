using System.Buffers;
using System.Text;

namespace AuthServer.Storage.ChangeLog;

/// <summary>Stored documents on their way to being read, as UTF-8 in one borrowed buffer.</summary>
internal sealed class DocumentBatch : IDisposable
{
    private const int MostDocuments = 1000;
    private const int UsualBytes = 256 * 1024;

    private readonly List<(Type Kind, Range Place)> _documents = new(MostDocuments);
    private byte[] _bytes = ArrayPool<byte>.Shared.Rent(UsualBytes);
    private int _length;

    public int Count => _documents.Count;

    public bool IsFull => Count == MostDocuments || _length > UsualBytes * 3 / 4;

    public Type KindAt(int index) => _documents[index].Kind;

    public ReadOnlySpan<byte> JsonAt(int index) => _bytes.AsSpan(_documents[index].Place);

    public void Add(Type kind, ReadOnlySpan<byte> json) => json.CopyTo(Reserve(kind, json.Length));

    public void Add(Type kind, string json) =>
        Encoding.UTF8.GetBytes(json, Reserve(kind, Encoding.UTF8.GetByteCount(json)));

    public void Dispose() => ArrayPool<byte>.Shared.Return(_bytes, clearArray: true);

    private Span<byte> Reserve(Type kind, int length)
    {
        if (_length + length > _bytes.Length)
        {
            var larger = ArrayPool<byte>.Shared.Rent(_length + length);
            _bytes.AsSpan(0, _length).CopyTo(larger);
            ArrayPool<byte>.Shared.Return(_bytes, clearArray: true);
            _bytes = larger;
        }

        var place = _length..(_length + length);
        _documents.Add((kind, place));
        _length += length;
        return _bytes.AsSpan(place);
    }
}
