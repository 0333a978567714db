using System.Text;
using AuthServer.Core;
using AuthServer.Core.Jose;
using AuthServer.Platform;
using AuthServer.Tokens;

namespace AuthServer.Tests.Tokens;

/// <summary>What the token path keeps between requests carries nothing from one to the next.</summary>
public sealed class SharedBufferTests
{
    [Fact]
    public void A_json_buffer_is_empty_when_borrowed_and_has_one_borrower()
    {
        using (var abandoned = JsonBuffer.Borrow())
        {
            abandoned.Writer.WriteStartObject();
            abandoned.Writer.WriteString("first", "flushed");
            abandoned.Writer.Flush();
            abandoned.Writer.WriteString("second", "pending");
        }

        using var outer = JsonBuffer.Borrow();
        using var inner = JsonBuffer.Borrow();
        outer.Writer.WriteNumberValue(1);
        inner.Writer.WriteNumberValue(2);

        Assert.Equal("1", Encoding.UTF8.GetString(outer.Written));
        Assert.Equal("2", Encoding.UTF8.GetString(inner.Written));
    }

    [Fact]
    public void A_keyed_hash_is_the_hmac_on_any_thread()
    {
        var key = "example key"u8.ToArray();
        var hash = new KeyedHash(key);

        Parallel.For(0, 2000, number =>
            Assert.Equal(
                System.Security.Cryptography.HMACSHA256.HashData(key, Encoding.UTF8.GetBytes($"blå {number}")),
                hash.Of($"blå {number}")
            )
        );
    }

    [Fact]
    public void Token_ids_are_of_version_7_and_differ_within_one_millisecond()
    {
        var now = new DateTimeOffset(2026, 1, 2, 3, 4, 5, 678, TimeSpan.Zero);
        var ids = ParallelEnumerable.Range(0, 5000).Select(_ => TokenIds.New(now)).ToList();

        Assert.Equal(ids.Count, ids.Distinct().Count());
        Assert.All(ids, id =>
            Assert.Matches($"^{Guid.CreateVersion7(now).ToString("N")[..13]}[0-9a-f]{{3}}[89ab][0-9a-f]{{15}}$", id)
        );
    }

    [Fact]
    public void A_signer_writes_the_type_of_each_token()
    {
        var signer = Signer.FromPkcs8("ES256", Signer.Generate(SigningAlgorithm.ES256));

        foreach (var type in new[] { "at+jwt", "JWT", "JWT", "at+jwt" })
        {
            var token = Jws.Parse(signer.Sign(type, "{}"u8));
            Assert.Equal(type, token.Header.Text("typ"));
            Assert.True(token.IsSignedBy(signer.PublicKey));
        }
    }
}
