using System.Net;
using AuthServer.Core.Jose;

namespace AuthServer.Core.Decisions;

/// <summary>What a client has proved.</summary>
/// <param name="CertifiedOrganization">The organisation that its enterprise certificate names, if it used one.</param>
public sealed record Credential(CredentialStrength Strength, OrganizationId? CertifiedOrganization = null);

/// <summary>The server's choices, where no scope or client makes one.</summary>
public sealed record TokenDefaults(int Lifetime = 120, SigningAlgorithm Algorithm = SigningAlgorithm.RS256, string JwtType = "at+jwt");

public sealed record DecisionRequest
{
    public required string ClientId { get; init; }

    public required Credential Credential { get; init; }

    /// <summary>Null when the question is whether an earlier grant still stands.</summary>
    public required string? GrantType { get; init; }

    public required IReadOnlyList<string> Scopes { get; init; }

    public IReadOnlyList<string> Resources { get; init; } = [];

    public OrganizationId? ConsumerOrg { get; init; }

    public string? OnBehalfOf { get; init; }

    /// <summary>Null when the client itself is not on the line.</summary>
    public IPAddress? Address { get; init; }

    /// <summary>The token will be bound by DPoP or mTLS.</summary>
    public bool SenderConstrained { get; init; }

    public bool NonExpiring { get; init; }

    public TokenDefaults Defaults { get; init; } = new();
}
