using System.Buffers.Text;
using System.Globalization;
using AuthServer.Storage.Protection;
using AuthServer.Tokens;

namespace AuthServer.People;

/// <summary>The secrets that go by mail and no other way. Only their digests are stored.</summary>
public sealed class MailedLinks(
    TokenStore tokens,
    RegistryStore store,
    RootKey rootKey,
    Issuer issuer,
    TimeProvider time
)
{
    public static readonly TimeSpan PasswordLifetime = TimeSpan.FromHours(1);
    public static readonly TimeSpan VerificationLifetime = TimeSpan.FromDays(1);

    private const string Prefix = "authserver_ln_";
    private static readonly TokenKind Password = new("password_link", Prefix);
    private static readonly TokenKind Verification = new("address_link", Prefix);

    /// <summary>
    /// The mailed twin of an invitation's or a reset's link. It is keyed, so the holder of the other cannot work it
    /// out, and the same at each attempt, so a mail that goes twice works both times.
    /// </summary>
    public LinkSecret TwinOf(string digest)
    {
        var keyed = rootKey.HashFor("mailed-link").Of(digest);
        return new(Prefix + Base64Url.EncodeToString(keyed));
    }

    public async Task<string> NewPasswordUrlAsync(Person person, DateTimeOffset until)
    {
        var epoch = person.SessionEpoch.ToString(CultureInfo.InvariantCulture);
        var token = await tokens.AddAsync(new(Password, epoch, until) { Subject = person.Id });
        return issuer.UrlOf("/sign-in/new-password?token=" + token);
    }

    /// <summary>Whose password the link sets. Using it ends their sessions, and that ends the link.</summary>
    public async Task<Person?> FindRecoverableAsync(string token)
    {
        if (await FindLiveAsync(Password, token) is not { } link)
        {
            return null;
        }

        var epoch = int.Parse(link.Payload, CultureInfo.InvariantCulture);
        return MailOperations.FindRecoverable(store.Current, link.Subject!, epoch);
    }

    public async Task<string> VerificationUrlAsync(Person person, DateTimeOffset until)
    {
        var token = await tokens.AddAsync(new(Verification, person.SignInName, until) { Subject = person.Id });
        return issuer.UrlOf("/account/address?token=" + token);
    }

    /// <summary>Its subject is the person who asked for it, and its payload the address that it went to.</summary>
    public Task<StoredToken?> FindVerificationAsync(string token) => FindLiveAsync(Verification, token);

    public Task<bool> TrySpendAsync(StoredToken link) => tokens.TryRedeemAsync(link.Id);

    private async Task<StoredToken?> FindLiveAsync(TokenKind kind, string token)
    {
        var link = await tokens.FindAsync(kind, token);
        return link is not null && link.IsLive(time.GetUtcNow()) ? link : null;
    }
}
