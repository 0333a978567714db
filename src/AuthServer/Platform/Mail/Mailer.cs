using System.Diagnostics.Metrics;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.RegularExpressions;
using MimeKit;
using MimeKit.Utils;

namespace AuthServer.Platform;

/// <summary>Hands one mail to the SMTP server, once. Whoever calls it keeps the mail and tries again.</summary>
public sealed partial class Mailer
{
    private const int MaxAnswerLength = 500;

    // Less than the outbox gives an attempt, so that a silent server is logged as such.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(25);

    private readonly MailSettings _settings;
    private readonly BrandSettings _brand;
    private readonly Issuer _issuer;
    private readonly TimeProvider _time;
    private readonly ILogger _logger;
    private readonly X509Certificate2Collection? _roots;
    private readonly Counter<long> _attempts;

    public Mailer(
        MailSettings settings,
        BrandSettings brand,
        Issuer issuer,
        TimeProvider time,
        IMeterFactory meters,
        ILogger<Mailer> logger
    )
    {
        (_settings, _brand, _issuer, _time, _logger) = (settings, brand, issuer, time, logger);
        _roots = MailRoots.Read(settings);
        _attempts = meters
            .Create(Tracing.Name)
            .CreateCounter<long>("authserver.mail.attempts", description: "Attempts to hand a mail to the SMTP server");
    }

    /// <param name="kind">For the log and the metric, such as <c>invitation</c>.</param>
    public async Task<SmtpAnswer> SendAsync(string kind, MailText mail, CancellationToken cancel)
    {
        if (!MailOperations.IsMailable(mail.To))
        {
            throw new ArgumentException("The address cannot be mailed.", nameof(mail));
        }

        SmtpAnswer answer;
        try
        {
            answer = new(SmtpOutcome.Sent, "250 " + await TransmitAsync(mail, cancel));
        }
        catch (Exception exception) when (!cancel.IsCancellationRequested && SmtpAnswer.Of(exception) is { } failure)
        {
            answer = failure;
        }

        answer = answer with { Text = WithoutSecrets(answer.Text) };
        _attempts.Add(1, new("kind", kind), new("outcome", RegistryJson.NameOf(answer.Outcome)));
        if (answer.Outcome == SmtpOutcome.Refused)
        {
            LogRefused(_logger, kind, mail.To, answer.Text);
        }
        else if (answer.Outcome == SmtpOutcome.Deferred)
        {
            LogDeferred(_logger, kind, answer.Text, answer.Fix ?? "");
        }

        return answer;
    }

    private async Task<string> TransmitAsync(MailText mail, CancellationToken cancel)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        deadline.CancelAfter(Patience);
        using var message = Compose(mail);

        // As for our HTTP calls, revocation lists are not fetched.
        using var smtp = new SmtpConnection(_roots)
        {
            LocalDomain = _issuer.BaseUri.IdnHost,
            CheckCertificateRevocation = false,
        };
        await smtp.ConnectAsync(_settings.Host!, _settings.Port, SmtpConnection.SecurityFor(_settings), deadline.Token);
        if (_settings.Username is { } username)
        {
            await smtp.AuthenticateAsync(username, _settings.Password!, deadline.Token);
        }

        var answer = await smtp.SendAsync(message, deadline.Token);

        // It ignores a failure to say goodbye, which must not make the mail go twice.
        await smtp.DisconnectAsync(quit: true, deadline.Token);
        return answer;
    }

    private MimeMessage Compose(MailText mail)
    {
        var sender = _settings.ParseFrom()!;
        var message = new MimeMessage
        {
            Subject = mail.Subject,
            Date = _time.GetUtcNow(),
            MessageId = MimeUtils.GenerateMessageId(sender.Domain),
            Body = new TextPart("plain") { Text = string.Join("\n\n", mail.Paragraphs) + "\n" },
        };
        message.From.Add(
            new MailboxAddress(string.IsNullOrEmpty(sender.Name) ? _brand.Name : sender.Name, sender.Address)
        );

        // No display name: someone else may have chosen it.
        message.To.Add(new MailboxAddress("", mail.To));

        // RFC 3834 §5: no out-of-office answers, which would quote a link back to the sender.
        message.Headers.Add("Auto-Submitted", "auto-generated");
        return message;
    }

    /// <summary>A server may repeat what it was sent: a filter the link that it blocks, say.</summary>
    private string WithoutSecrets(string text)
    {
        static string Base64(string plain) => Convert.ToBase64String(Encoding.UTF8.GetBytes(plain));

        if (_settings.Password is { } password)
        {
            string[] forms = [Base64($"\0{_settings.Username}\0{password}"), Base64(password), password];
            text = forms.Aggregate(text, (rest, form) => rest.Replace(form, "...", StringComparison.Ordinal));
        }

        return SafeText.Printable(Links().Replace(text, "...").ReplaceLineEndings(" "), MaxAnswerLength);
    }

    [GeneratedRegex(@"authserver_\w\w_\S+")]
    private static partial Regex Links();

    [LoggerMessage(LogLevel.Error, "The SMTP server refused a mail ({Kind}) to {Address} for good: {Answer}")]
    private static partial void LogRefused(ILogger logger, string kind, string address, string answer);

    [LoggerMessage(LogLevel.Warning, "A mail ({Kind}) could not be sent now: {Answer} {Fix}")]
    private static partial void LogDeferred(ILogger logger, string kind, string answer, string fix);
}
