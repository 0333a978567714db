using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace AuthServer.Core.Model;

/// <summary>Ordered from the most direct word of the consumer.</summary>
public enum DelegationSource
{
    Consumer,
    AdminCentre,
    Supplier,
}

/// <summary>
/// (L,C,S), perhaps for one client or one audience. Every stored row is the consumer's word, itself or through a
/// centre, and is kept after it has ended: that is what shuts out self-declared suppliers. A self-declared delegation
/// follows from a client, and is stored only when the consumer revokes it.
/// </summary>
[RegistryKind("delegation")]
public sealed record Delegation : RegistryEntry, IRevocableRow
{
    public required OrganizationId ConsumerOrgno { get; init; }

    public required OrganizationId SupplierOrgno { get; init; }

    public required ScopeName Scope { get; init; }

    public string? ClientId { get; init; }

    /// <summary>Null for every audience that the consumer has access to.</summary>
    public string? Audience { get; init; }

    /// <summary>Narrows the limits of the consumer's access. Null leaves them as they are.</summary>
    public JsonElement? AuthorizationDetails { get; init; }

    public DelegationSource Source { get; init; }

    public DateTimeOffset? ExpiresAt { get; init; }

    public string? Purpose { get; init; }

    /// <summary>Set when a consent made it: it then covers only what the consent page said.</summary>
    public ConsentTerms? Terms { get; init; }

    public DateTimeOffset CreatedAt { get; init; }

    public DateTimeOffset? RevokedAt { get; init; }

    /// <summary>Follows from the parties, so that a self-declared delegation has one too.</summary>
    public string Id => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(Key)), 0, 16);

    /// <summary>See <see cref="Moment.Sequence"/>.</summary>
    [Confidential]
    public long? CreatedIn { get; init; }

    public Moment Created => new(CreatedAt, CreatedIn);

    [Confidential]
    public RowHistory? History { get; init; }

    public override string Key =>
        string.Join(
            ' ',
            ConsumerOrgno.Value,
            Scope.Value,
            SupplierOrgno.Value,
            ClientId ?? "*",
            RegistryJson.NameOf(Source)
        ) + (Audience is null ? "" : " " + Audience);

    public static string ById(string id) => "id " + id;

    public static string BySupplier(OrganizationId supplier) => "supplier " + supplier.Value;

    public static string WithLimits(OrganizationId consumer, ScopeName scope, OrganizationId supplier) =>
        string.Join(' ', "limits", consumer.Value, scope.Value, supplier.Value);

    /// <summary>What a supplier declares by registering <paramref name="client"/> for a customer.</summary>
    public static Delegation DeclaredBy(Client client, ScopeName scope) =>
        new()
        {
            ConsumerOrgno = client.ClientOrgno,
            SupplierOrgno = client.Owner,
            Scope = scope,
            ClientId = client.ClientId,
            Source = DelegationSource.Supplier,
            CreatedAt = client.CreatedAt,
            CreatedIn = client.CreatedIn,
        };

    public bool IsLive(DateTimeOffset now) => RevokedAt is null && !(ExpiresAt <= now);

    public override int CompareKeyWith(string key)
    {
        var source = RegistryJson.NameOf(Source);
        return Audience is null
            ? KeyOrder.Compare([ConsumerOrgno.Value, Scope.Value, SupplierOrgno.Value, ClientId ?? "*", source], key)
            : base.CompareKeyWith(key);
    }

    public override IEnumerable<string> IndexTerms() =>
        this.HasOrHadLimits()
            ? [ById(Id), BySupplier(SupplierOrgno), WithLimits(ConsumerOrgno, Scope, SupplierOrgno)]
            : [ById(Id), BySupplier(SupplierOrgno)];

    public override Parties PartiesIn(Registry registry) => new(ConsumerOrgno, SupplierOrgno);

    public override RegistryEntry Stamped(RegistryEntry? before, Moment write)
    {
        var earlier = before as Delegation;

        // Without terms it covered all that it could.
        var coversMore = earlier?.Terms is not null && earlier.Terms != Terms;
        return this with
        {
            CreatedIn = RevocableRow.CreatedIn(earlier, this, write),
            History = RevocableRow.HistoryOf(earlier, this, coversMore, write),
        };
    }
}
