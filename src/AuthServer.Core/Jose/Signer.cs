using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.IdentityModel.Tokens;

namespace AuthServer.Core.Jose;

/// <summary>A private key that makes compact JWS. Safe to share between threads.</summary>
public sealed class Signer
{
    private readonly Func<byte[], byte[]> _sign;

    // Nearly all of a key's tokens have the same type.
    private volatile TypedHeader? _lastHeader;

    private Signer(string algorithm, PublicJwk key, Func<byte[], byte[]> sign)
    {
        if (!Algorithms.Fits(algorithm, key.Kty, key.Crv))
        {
            throw new CryptographicException($"The key does not go with {algorithm}.");
        }

        Algorithm = algorithm;
        PublicKey = key with { Alg = algorithm, Kid = key.Thumbprint() };
        _sign = sign;
    }

    public string Algorithm { get; }

    /// <summary>Its <c>kid</c> is its RFC 7638 thumbprint.</summary>
    public PublicJwk PublicKey { get; }

    /// <returns>A new private key as PKCS#8.</returns>
    public static byte[] Generate(SigningAlgorithm algorithm)
    {
        if (algorithm == SigningAlgorithm.EdDSA)
        {
            return Ed25519PrivateKey.Generate().ToPkcs8();
        }

        using AsymmetricAlgorithm pair =
            algorithm == SigningAlgorithm.ES256
                ? ECDsa.Create(ECCurve.NamedCurves.nistP256)
                : RSA.Create(Verifier.MinRsaBits);
        return pair.ExportPkcs8PrivateKey();
    }

    /// <exception cref="CryptographicException">The key is damaged, or not of the algorithm's type.</exception>
    public static Signer FromPkcs8(string algorithm, ReadOnlySpan<byte> pkcs8)
    {
        if (algorithm is "EdDSA" or "Ed25519")
        {
            if (Ed25519PrivateKey.FromPkcs8(pkcs8) is not { } key)
            {
                throw new CryptographicException("The key is no Ed25519 key.");
            }

            return new(algorithm, key.PublicKey.ToJwk(), key.Sign);
        }

        if (algorithm.StartsWith("ES", StringComparison.Ordinal))
        {
            var ecdsa = ECDsa.Create();
            ecdsa.ImportPkcs8PrivateKey(pkcs8, out _);
            return new(algorithm, PublicJwk.From(ecdsa), SignWith(new ECDsaSecurityKey(ecdsa), algorithm));
        }

        var rsa = RSA.Create();
        rsa.ImportPkcs8PrivateKey(pkcs8, out _);
        return new(algorithm, PublicJwk.From(rsa), SignWith(new RsaSecurityKey(rsa), algorithm));
    }

    /// <summary>Signs with the header <c>alg</c>, <c>kid</c> and <c>typ</c>.</summary>
    public string Sign(string type, ReadOnlySpan<byte> payload)
    {
        var header = _lastHeader;
        if (header?.Type != type)
        {
            var json = $$"""{"alg":"{{Algorithm}}","kid":"{{PublicKey.Kid}}","typ":"{{Escape(type)}}"}""";
            _lastHeader = header = new(type, Encoding.UTF8.GetBytes(json));
        }

        return Sign(header.Json, payload);
    }

    /// <summary>Signs with the given header, to which <c>alg</c> is added if it has none.</summary>
    public string Sign(JsonObject header, JsonObject payload)
    {
        header["alg"] ??= Algorithm;
        return Sign(JsonSerializer.SerializeToUtf8Bytes(header), JsonSerializer.SerializeToUtf8Bytes(payload));
    }

    public string Sign(ReadOnlySpan<byte> header, ReadOnlySpan<byte> payload)
    {
        var dot = Base64Url.GetEncodedLength(header.Length);
        var input = new byte[dot + 1 + Base64Url.GetEncodedLength(payload.Length)];
        Base64Url.EncodeToUtf8(header, input);
        input[dot] = (byte)'.';
        Base64Url.EncodeToUtf8(payload, input.AsSpan(dot + 1));
        var signature = _sign(input);
        var length = input.Length + 1 + Base64Url.GetEncodedLength(signature.Length);
        return string.Create(length, (input, signature), static (token, parts) =>
        {
            var lastDot = Encoding.ASCII.GetChars(parts.input, token);
            token[lastDot] = '.';
            Base64Url.EncodeToChars(parts.signature, token[(lastDot + 1)..]);
        });
    }

    private static JsonEncodedText Escape(string text) =>
        JsonEncodedText.Encode(text, System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping);

    private static Func<byte[], byte[]> SignWith(SecurityKey key, string algorithm) =>
        new AsymmetricSignatureProvider(key, algorithm, willCreateSignatures: true).Sign;

    private sealed record TypedHeader(string Type, byte[] Json);
}
