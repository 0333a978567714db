using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace AuthServer.Platform;

/// <summary>The authorities that the operator trusts for the SMTP server.</summary>
internal static class MailRoots
{
    /// <returns>Null for the system's.</returns>
    /// <exception cref="StartupException">The file holds no certificate.</exception>
    public static X509Certificate2Collection? Read(MailSettings settings)
    {
        const string Fault =
            "Mail:CertificateAuthority names no file with a certificate that can be read. "
            + "Give the path of a PEM file, or remove the setting to trust the system's roots.";
        if (settings.CertificateAuthority is not { } path)
        {
            return null;
        }

        X509Certificate2Collection found = [];
        try
        {
            found.ImportFromPemFile(path);
        }
        catch (Exception exception)
            when (exception is IOException or UnauthorizedAccessException or ArgumentException or CryptographicException
            )
        {
            throw new StartupException(Fault);
        }

        return found.Count > 0 ? found : throw new StartupException(Fault);
    }
}
