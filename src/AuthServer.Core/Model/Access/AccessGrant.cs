using System.Text.Json;

namespace AuthServer.Core.Model;

/// <summary>
/// A row of the access matrix: (C,S), or (C,S,A). A revoked row stays, so that a restart cannot bring it back.
/// </summary>
[RegistryKind("access")]
public sealed record AccessGrant : RegistryEntry, IRevocableRow
{
    private readonly Optional _optional = Optional.None;

    public required OrganizationId ConsumerOrgno { get; init; }

    public required ScopeName Scope { get; init; }

    public string? Audience
    {
        get => _optional.Audience;
        init => _optional = StaysPlain(value) ? _optional : (_optional with { Audience = value }).Shared();
    }

    /// <summary>What the consumer may reach. Null sets no limit.</summary>
    public JsonElement? AuthorizationDetails
    {
        get => _optional.AuthorizationDetails;
        init => _optional = StaysPlain(value) ? _optional : (_optional with { AuthorizationDetails = value }).Shared();
    }

    public DateTimeOffset? ExpiresAt
    {
        get => _optional.ExpiresAt;
        init => _optional = StaysPlain(value) ? _optional : (_optional with { ExpiresAt = value }).Shared();
    }

    public DateTimeOffset CreatedAt { get; init; }

    public DateTimeOffset? RevokedAt
    {
        get => _optional.RevokedAt;
        init => _optional = StaysPlain(value) ? _optional : (_optional with { RevokedAt = value }).Shared();
    }

    /// <summary>What the provider said when it revoked, for the consumer to read.</summary>
    public string? RevocationReason
    {
        get => _optional.RevocationReason;
        init => _optional = StaysPlain(value) ? _optional : (_optional with { RevocationReason = value }).Shared();
    }

    /// <summary>See <see cref="Moment.Sequence"/>.</summary>
    [Confidential]
    public long? CreatedIn { get; init; }

    public Moment Created => new(CreatedAt, CreatedIn);

    [Confidential]
    public RowHistory? History
    {
        get => _optional.History;
        init => _optional = StaysPlain(value) ? _optional : (_optional with { History = value }).Shared();
    }

    public override string Key => KeyOf(ConsumerOrgno, Scope, Audience);

    public static string KeyOf(OrganizationId consumer, ScopeName scope, string? audience) =>
        string.Join(' ', consumer.Value, scope.Value, audience ?? "*");

    public static string ByScope(ScopeName scope) => scope.Value;

    public static string WithLimits(OrganizationId consumer, ScopeName scope) =>
        string.Join(' ', "limits", consumer.Value, scope.Value);

    public bool IsLive(DateTimeOffset now) => RevokedAt is null && !(ExpiresAt <= now);

    public override int CompareKeyWith(string key) =>
        KeyOrder.Compare([ConsumerOrgno.Value, Scope.Value, Audience ?? "*"], key);

    public override IEnumerable<string> IndexTerms() =>
        this.HasOrHadLimits() ? [ByScope(Scope), WithLimits(ConsumerOrgno, Scope)] : [ByScope(Scope)];

    public override Parties PartiesIn(Registry registry) => new(ConsumerOrgno, registry.OwnerOf(Scope));

    public override RegistryEntry Stamped(RegistryEntry? before, Moment write)
    {
        var earlier = before as AccessGrant;
        return this with
        {
            CreatedIn = RevocableRow.CreatedIn(earlier, this, write),
            History = RevocableRow.HistoryOf(earlier, this, coversMore: false, write),
        };
    }

    private bool StaysPlain(object? value) => value is null && ReferenceEquals(_optional, Optional.None);

    /// <summary>What most rows lack. Kept in the row, it would double the memory of each of a million.</summary>
    private sealed record Optional
    {
        public static Optional None { get; } = new();

        public string? Audience { get; init; }

        public JsonElement? AuthorizationDetails { get; init; }

        public DateTimeOffset? ExpiresAt { get; init; }

        public DateTimeOffset? RevokedAt { get; init; }

        public string? RevocationReason { get; init; }

        public RowHistory? History { get; init; }

        public Optional Shared() => this == None ? None : this;
    }
}
