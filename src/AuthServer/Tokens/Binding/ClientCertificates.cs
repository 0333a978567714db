using System.Security.Cryptography.X509Certificates;

namespace AuthServer.Tokens;

/// <summary>
/// The certificate whose key the client has proved in a TLS handshake: with us, or with a trusted proxy.
/// </summary>
public sealed class ClientCertificates(ProxySettings proxy)
{
    /// <returns>Null if there is none, and also where <see cref="FindFault"/> has a refusal.</returns>
    public X509Certificate2? Of(HttpContext http) => Find(http).Certificate;

    /// <summary>
    /// A header that cannot be read may stand for a certificate, so it must not count as no certificate.
    /// </summary>
    public Refusal? FindFault(HttpContext http) => Find(http).Fault;

    private static Found Unreadable(string header, string fault) =>
        new(Fault: BindingReasons.ClientCertificateUnreadable.Because($"The proxy's {header} header {fault}"));

    private Found Find(HttpContext http)
    {
        if (proxy.ClientCertificateHeader is null && http.Connection.ClientCertificate is null)
        {
            return Found.Nothing;
        }

        if (http.Features.Get<Found>() is not { } found)
        {
            found = Read(http);
            http.Features.Set(found);
        }

        return found;
    }

    private Found Read(HttpContext http)
    {
        if (!PublicAddress.IsFromProxy(http))
        {
            return new(http.Connection.ClientCertificate);
        }

        // A proxy's own certificate says nothing about the client behind it.
        if (proxy.ClientCertificateHeader is not { } header)
        {
            return new();
        }

        var values = http.Request.Headers[header];
        if (values.Count > 1)
        {
            return Unreadable(header, CertificateHeader.Repeated);
        }

        if (CertificateHeader.IsBlank(values.ToString()))
        {
            return new();
        }

        if (CertificateHeader.Read(values.ToString()).Failed(out var certificate, out var fault))
        {
            return Unreadable(header, fault);
        }

        http.Response.RegisterForDispose(certificate);
        return new(certificate);
    }

    private sealed record Found(X509Certificate2? Certificate = null, Refusal? Fault = null)
    {
        public static Found Nothing { get; } = new();
    }
}
