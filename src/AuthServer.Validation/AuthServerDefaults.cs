namespace AuthServer.Validation;

/// <summary>The names under which the package registers itself.</summary>
public static class AuthServerDefaults
{
    /// <summary>The authentication scheme, and the authentication type of a caller's identity.</summary>
    public const string AuthenticationScheme = "AuthServer";

    /// <summary>The named client that talks to the server. Configure it to add a proxy or trust a private CA.</summary>
    public const string HttpClientName = "AuthServer.Validation";
}
