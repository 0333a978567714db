namespace AuthServer.Tokens;

/// <summary>The server as a resource server: reads the access token that a request presents.</summary>
public sealed class PresentedTokens(AccessTokenReader reader, RegistryStore store, TimeProvider time)
{
    /// <summary>The <c>WWW-Authenticate</c> header for a refusal (RFC 6750 §3).</summary>
    public static string ChallengeFor(Refusal refusal) => refusal.Reason == TokenReasons.TokenMissing
        ? "Bearer"
        : $"Bearer error=\"{refusal.Reason.Error}\", error_description=\"{SafeText.Printable(refusal.Description, 300)}\"";

    public async Task<Result<IssuedToken, Refusal>> ReadAsync(HttpContext http)
    {
        if (http.Request.Headers.Authorization is not [{ } header] || header.Split(' ', 2, StringSplitOptions.TrimEntries) is not [var scheme, var value]
            || !scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase))
        {
            return TokenReasons.TokenMissing.Refuse();
        }

        return await reader.ReadLiveAsync(value, store.Current, time.GetUtcNow());
    }
}
