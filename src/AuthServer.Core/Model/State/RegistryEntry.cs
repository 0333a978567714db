namespace AuthServer.Core.Model;

/// <summary>
/// Anything that every node keeps in memory and that changes only through the change log. It is stored as JSON: its
/// settable properties are the storage format, and its computed ones are left out.
/// </summary>
public abstract record RegistryEntry
{
    /// <summary>
    /// Unique within its kind, in printable ASCII. The parts of a compound key are separated by spaces.
    /// </summary>
    public abstract string Key { get; }

    /// <summary>Who made it, where that does not follow from the entry itself. See <see cref="Charge"/>.</summary>
    [Confidential]
    public OrganizationId? ChargedTo { get; init; }

    /// <summary>
    /// As an ordinal comparison of <see cref="Key"/> with it.
    /// A kind that has many entries answers without making its key.
    /// </summary>
    public virtual int CompareKeyWith(string key) => string.CompareOrdinal(Key, key);

    /// <summary>The terms under which <see cref="Table{T}.Lookup"/> finds this entry.</summary>
    public virtual IEnumerable<string> IndexTerms() => [];

    /// <summary>
    /// This entry with its <see cref="Moment"/>s settled: kept from the entry that it replaces, or set to this write's.
    /// The draft calls it for every entry that is put, so no operation can forget to.
    /// </summary>
    public virtual RegistryEntry Stamped(RegistryEntry? before, Moment write) => this;

    public virtual Parties PartiesIn(Registry registry) => default;
}

/// <summary>The organisations that an entry concerns. They, and the operator, may read its audit trail.</summary>
public readonly record struct Parties(OrganizationId? Organization, OrganizationId? Counterparty = null);

/// <summary>Names a kind of entry in the database and the audit trail.</summary>
[AttributeUsage(AttributeTargets.Class)]
public sealed class RegistryKindAttribute(string name) : Attribute
{
    public string Name { get; } = name;
}

/// <summary>
/// Marks what is stored but never shown, not even hashed or encrypted: not in the audit trail, not by the API.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class ConfidentialAttribute : Attribute;
