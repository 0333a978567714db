using System.Text;
using OpenIddict.Server;
using static OpenIddict.Server.OpenIddictServerEvents;

namespace AuthServer.Tokens;

/// <summary>Step 9: signs or stores the access token, and fills in the response.</summary>
internal sealed class IssueTokens(
    Issuer issuer,
    KeyRing keys,
    KnownSignatures signatures,
    TokenStore store,
    IEnumerable<IProtocolObserver> observers
) : IOpenIddictServerHandler<ProcessSignInContext>
{
    public async ValueTask HandleAsync(ProcessSignInContext context)
    {
        var request = ProtocolRequest.Of(context.Transaction);
        if (request.Plan is not { Grant.Token: var shape } plan)
        {
            return;
        }

        var id = TokenIds.New(request.Now);
        var response = context.Response;
        if (shape.Format == TokenFormat.SelfContained)
        {
            var signer = await keys.SignerAsync(shape.Algorithm);
            response.AccessToken = Sign(signer, plan, id, request.Now);
            signatures.Remember(response.AccessToken, signer.PublicKey);
        }
        else
        {
            response.AccessToken = await store.AddAsync(
                new(TokenKind.Access, ClaimsOf(plan, id, request.Now), shape.ExpiresAt)
                {
                    Id = id,
                    ClientId = plan.ClientId,
                    Subject = plan.Subject,
                    GrantId = plan.GrantId,
                }
            );
        }

        response.TokenType = plan.Binding.TokenType();
        if (shape.ExpiresAt is { } expires)
        {
            response.ExpiresIn = expires.ToUnixTimeSeconds() - request.Now.ToUnixTimeSeconds();
        }

        response.Scope = plan.Scope;
        // RFC 9396 §7. Only to those who ask, since some clients fail on a field that they do not know.
        if (request.Question?.Details is not null && plan.Grant.AuthorizationDetails is { } details)
        {
            response[AuthorizationDetails.Name] = details;
        }

        foreach (var (name, value) in plan.ResponseFields)
        {
            response[name] = value;
        }

        foreach (var observer in observers)
        {
            observer.Issued(request, plan);
        }
    }

    private string Sign(Signer signer, TokenPlan plan, string id, DateTimeOffset now)
    {
        using var claims = JsonBuffer.Borrow();
        AccessTokenClaims.Write(claims.Writer, plan, issuer, id, now);
        return signer.Sign(plan.Grant.Token.JwtType, claims.Written);
    }

    private string ClaimsOf(TokenPlan plan, string id, DateTimeOffset now)
    {
        using var claims = JsonBuffer.Borrow();
        AccessTokenClaims.Write(claims.Writer, plan, issuer, id, now);
        return Encoding.UTF8.GetString(claims.Written);
    }
}
