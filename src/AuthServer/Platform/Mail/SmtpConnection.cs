using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using MailKit.Net.Smtp;
using MailKit.Security;

namespace AuthServer.Platform;

/// <summary>MailKit's client, with the operator's choice of TLS and of roots.</summary>
/// <param name="roots">Null for the system's.</param>
internal sealed class SmtpConnection(X509Certificate2Collection? roots) : SmtpClient
{
    public static SecureSocketOptions SecurityFor(MailSettings settings)
    {
        if (settings.Tls == MailTls.None)
        {
            return SecureSocketOptions.None;
        }

        if (settings.Tls == MailTls.Implicit || settings.Port == MailSettings.ImplicitTlsPort)
        {
            return SecureSocketOptions.SslOnConnect;
        }

        var demandsTls = settings.Tls == MailTls.StartTls || settings.CertificateAuthority is not null;
        if (demandsTls || !settings.IsOnLoopback)
        {
            return SecureSocketOptions.StartTls;
        }

        // A local relay often offers STARTTLS with a certificate that nobody trusts. Only signing in may need it.
        return settings.Username is null ? SecureSocketOptions.None : SecureSocketOptions.StartTlsWhenAvailable;
    }

    protected override SslClientAuthenticationOptions GetSslClientAuthenticationOptions(
        string host,
        RemoteCertificateValidationCallback remoteCertificateValidationCallback
    )
    {
        var options = base.GetSslClientAuthenticationOptions(host, remoteCertificateValidationCallback);
        if (roots is not null)
        {
            options.CertificateChainPolicy = new()
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
            };
            options.CertificateChainPolicy.CustomTrustStore.AddRange(roots);
        }

        return options;
    }
}
