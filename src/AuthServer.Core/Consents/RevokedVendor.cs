namespace AuthServer.Core.Consents;

/// <summary>An organisation has revoked all that a vendor held. Its members cannot let the vendor back in, not even as a new client.</summary>
[RegistryKind("vendor")]
public sealed record RevokedVendor : RegistryEntry
{
    public required OrganizationId ConsumerOrgno { get; init; }

    public required OrganizationId SupplierOrgno { get; init; }

    public required DateTimeOffset RevokedAt { get; init; }

    public override string Key => KeyOf(ConsumerOrgno, SupplierOrgno);

    public static string KeyOf(OrganizationId consumer, OrganizationId supplier) => $"{consumer} {supplier}";

    public override Parties PartiesIn(Registry registry) => new(ConsumerOrgno, SupplierOrgno);
}
