using System.Diagnostics.Metrics;
using AuthServer.Platform;
using AuthServer.Storage;
using AuthServer.Tests.Cli;
using MailKit.Security;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;
using SmtpServer.Protocol;

namespace AuthServer.Tests.Platform;

[SinglePass]
public sealed class SmtpTests : IDisposable
{
    private const string Kari = "kari@example.org";

    private readonly string _roots = Path.GetTempFileName();

    public void Dispose() => File.Delete(_roots);

    [Theory]
    [InlineData("Host=", "no Mail:Host")]
    [InlineData("Host=smtp.example.org:587", "Put the port in Mail:Port")]
    [InlineData("Host=smtps://smtp.example.org", "host name or an address alone")]
    [InlineData("From=", "Mail:From must be")]
    [InlineData("From=auth", "Mail:From must be")]
    [InlineData("From=a@example.org, b@example.org", "Mail:From must be")]
    [InlineData("From=a@example.org\r\nBcc: b@example.org", "Mail:From must be")]
    [InlineData("Password=example-secret", "Set both, or neither")]
    [InlineData("Username=someone", "Set both, or neither")]
    [InlineData("Port=0", "from 1 to 65535")]
    [InlineData("Tls=yes", "one of Auto, StartTls, Implicit, None")]
    [InlineData("Port=465;Tls=StartTls", "Set Mail:Tls to Implicit")]
    [InlineData("Tls=None;CertificateAuthority=roots.pem", "has no use")]
    [InlineData("Language=sv", "en or nb")]
    public void A_wrong_setting_stops_the_start_and_names_the_fix(string changes, string expected)
    {
        var fault = Assert.Throws<StartupException>(() => Read(changes));

        Assert.Contains(expected, fault.Message);
        Assert.DoesNotContain("example-secret", fault.Message);
    }

    [Theory]
    [InlineData("Port=587", SecureSocketOptions.StartTls)]
    [InlineData("Port=25", SecureSocketOptions.StartTls)]
    [InlineData("Host=localhost.example.org", SecureSocketOptions.StartTls)]
    [InlineData("Port=465", SecureSocketOptions.SslOnConnect)]
    [InlineData("Tls=None", SecureSocketOptions.None)]
    [InlineData("Host=localhost", SecureSocketOptions.None)]
    [InlineData("Host=::1", SecureSocketOptions.None)]
    [InlineData("Host=127.0.0.1;Tls=StartTls", SecureSocketOptions.StartTls)]
    public void TLS_is_demanded_unless_on_loopback_or_switched_off(string changes, SecureSocketOptions expected) =>
        Assert.Equal(expected, SmtpConnection.SecurityFor(Read(changes)));

    [Fact]
    public void A_file_without_roots_stops_the_start()
    {
        foreach (var path in new[] { _roots, _roots + ".missing" })
        {
            var fault = Assert.Throws<StartupException>(() => MailRoots.Read(new() { CertificateAuthority = path }));
            Assert.Contains("Give the path of a PEM file", fault.Message);
        }
    }

    [Fact]
    public async Task The_operator_tests_STARTTLS_with_a_password_from_a_file_and_sees_the_answer()
    {
        await using var smtp = SecureSmtp();
        await using var server = new TestServer();
        foreach (var (key, value) in smtp.Settings)
        {
            server.Settings[key] = value;
        }

        server.Settings["Mail:Username"] = TestSmtp.Username;
        server.Settings["Mail:Password_FILE"] = server.WriteFile(TestSmtp.Password + "\n");

        // A test server reads no files by itself.
        var read = SettingFiles.Read(new ConfigurationBuilder().AddInMemoryCollection(server.Settings).Build());
        server.Settings["Mail:Password"] = read["Mail:Password"];
        server.Settings["Mail:CertificateAuthority"] = _roots;
        await server.StartAsync();
        var admin = await server.OperatorAsync();

        (await admin.PostAsync("mail/test?dry_run=true", new { email = Kari })).Expect(200);
        (await admin.PostAsync("mail/test", new { email = Kari + "\r\nBcc: b@example.org" })).Expect(400);
        Assert.Contains("250 Queued as example", (await server.CliAsync("mail test", Kari)).Expect(0).Output);
        var mail = Assert.Single(smtp.To(Kari));
        Assert.Equal((true, TestSmtp.Username), (mail.IsSecure, mail.User));

        smtp.Refusal = _ => new(SmtpReplyCode.MailboxUnavailable, $"No such user, said {TestSmtp.Password}");
        var refused = (await server.CliAsync("mail test", Kari)).Expect(1).Output;
        var page = await AdminConsole.ConsoleWorld.PressAsync(
            await AdminConsole.ConsoleWorld.SignInAsOperatorAsync(server),
            "admin/mail",
            "Send a test mail",
            ("email", Kari)
        );

        Assert.Contains("550 No such user", refused);
        page.Expect(409, "550 No such user");
        Assert.Contains("550 No such user", server.Logs.ToString());
        var status = (await admin.GetAsync("mail")).Expect(200);
        Assert.Equal($"127.0.0.1:{smtp.Port}", status["server"]);
        Assert.DoesNotContain(TestSmtp.Password, refused + page.Body + status.Body + server.Logs);
    }

    [Fact]
    public async Task Nothing_is_sent_to_a_server_without_TLS_with_an_untrusted_certificate_or_with_a_wrong_password()
    {
        await using var plain = new TestSmtp().Start();
        await using var secure = SecureSmtp();
        var signIn = $"Username={TestSmtp.Username};Password={TestSmtp.Password}";
        var trust = $"CertificateAuthority={_roots}";

        Assert.Contains("STARTTLS", (await SendAsync(plain, "Tls=StartTls")).Text);
        Assert.Contains("Mail:CertificateAuthority", (await SendAsync(secure, $"Tls=StartTls;{signIn}")).Fix);
        Assert.Contains("a name in the server's", (await SendAsync(secure, $"Host=localhost;{trust};{signIn}")).Fix);
        Assert.Contains("Mail:Password", (await SendAsync(secure, $"{trust};{signIn} wrong")).Fix);
        Assert.Contains("Mail:Username", (await SendAsync(secure, trust)).Fix);

        Assert.Empty(plain.To(Kari).Concat(secure.To(Kari)));
    }

    [Fact]
    public async Task TLS_can_be_spoken_from_the_first_byte()
    {
        await using var smtp = SecureSmtp(fromTheStart: true);

        var answer = await SendAsync(
            smtp,
            $"Tls=Implicit;CertificateAuthority={_roots};Username={TestSmtp.Username};Password={TestSmtp.Password}"
        );

        Assert.Equal(new(SmtpOutcome.Sent, "250 Queued as example"), answer);
        Assert.True(Assert.Single(smtp.To(Kari)).IsSecure);
    }

    [Theory]
    [InlineData("Blåbær & Sønn A/S, est. 1.2.1990.", "Blåbær & Sønn A/S, est. 1.2.1990.")]
    [InlineData("welfare:controls/write", "welfare:controls/write")]
    [InlineData("a\r\nBcc: b\u2028\u0085c", "a Bcc: b c")]
    [InlineData("a\u202Eb\u200Fc\u061Cd\u2066e\u200Bf", "abcdef")]
    [InlineData("Go to https://evil.example/x", "Go to https[:]//evil[.]example/x")]
    [InlineData("www.evil\u200B.\u200Bexample evil\u3002example", "www[.]evil[.]example evil[\u3002]example")]
    [InlineData("help@evil.example mailto:x", "help@evil[.]example mailto[:]x")]
    [InlineData(@"192.0.2.1/x \\host\share", @"192.0.2[.]1/x [\]\host\share")]
    public void Others_text_becomes_one_line_with_no_link(string text, string expected) =>
        Assert.Equal(expected, MailText.Inert(text));

    private static MailSettings Read(string changes)
    {
        Dictionary<string, string> values = new()
        {
            ["Mail:Host"] = "smtp.example.org",
            ["Mail:From"] = "auth@example.org",
        };
        foreach (var change in changes.Split(';').Select(pair => pair.Split('=', 2)))
        {
            values["Mail:" + change[0]] = change[1];
        }

        return new ServerSettings(new ConfigurationBuilder().AddInMemoryCollection(values).Build()).Get<MailSettings>();
    }

    private static async Task<SmtpAnswer> SendAsync(TestSmtp smtp, string changes)
    {
        await using var services = new ServiceCollection().AddMetrics().BuildServiceProvider();
        var mailer = new Mailer(
            Read($"Host=127.0.0.1;Port={smtp.Port};{changes}"),
            new(),
            Issuer.Choose(null, "http://127.0.0.1"),
            TimeProvider.System,
            services.GetRequiredService<IMeterFactory>(),
            NullLogger<Mailer>.Instance
        );
        return await mailer.SendAsync("test", new(Kari, "Test", ["Test"]), CancellationToken.None);
    }

    private TestSmtp SecureSmtp(bool fromTheStart = false)
    {
        var certificate = SelfSignedCertificate.New();
        File.WriteAllText(_roots, certificate.ExportCertificatePem());
        return new TestSmtp { Certificate = certificate, IsTlsFromTheStart = fromTheStart }.Start();
    }
}
