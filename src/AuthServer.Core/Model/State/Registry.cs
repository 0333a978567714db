namespace AuthServer.Core.Model;

/// <summary>
/// Everything that a decision rests on, as of one moment. Immutable, so a request never sees half a write.
/// </summary>
public sealed class Registry
{
    // Never changed, only copied. There are few kinds, and this is quicker to search than an immutable dictionary.
    private readonly Dictionary<Type, TableData> _tables;

    internal Registry(Dictionary<Type, TableData> tables, long sequence = 0)
    {
        _tables = tables;
        Sequence = sequence;
        Organizations = All<Organization>();
        Scopes = All<Scope>();
        Access = All<AccessGrant>();
        Delegations = All<Delegation>();
        Clients = All<Client>();
        AdminPrefix = Organizations.Find(OrganizationId.Operator.Value)?.Prefixes.FirstOrDefault()
            ?? AdminScope.DefaultPrefix;
    }

    public static Registry Empty { get; } = new([]);

    public Table<Organization> Organizations { get; }

    public Table<Scope> Scopes { get; }

    public Table<AccessGrant> Access { get; }

    public Table<Delegation> Delegations { get; }

    public Table<Client> Clients { get; }

    /// <summary>The number of the last committed change that it holds.</summary>
    public long Sequence { get; }

    public string AdminPrefix { get; }

    /// <summary>Of entries, of every kind.</summary>
    public int Count => _tables.Values.Sum(table => table.ByKey.Count);

    public static Registry Of(IEnumerable<RegistryEntry> entries)
    {
        var builder = new RegistryBuilder();
        builder.Add(entries);
        return builder.Build();
    }

    public Table<T> All<T>()
        where T : RegistryEntry => new(DataOf(typeof(T)));

    public RegistryEntry? Find(Type kind, string key) => DataOf(kind).Find(key);

    public int CountOf(Type kind, Charge charge) => DataOf(kind).Charges.Of(charge);

    public Registry AsOf(long sequence) => new(_tables, sequence);

    public Registry With(RegistryEntry entry) => With(entry.GetType(), entry.Key, entry);

    public Registry Without(Type kind, string key) => With(kind, key, null);

    public OrganizationId? OwnerOfPrefix(string prefix) =>
        Organizations.FirstWith(Organization.ByPrefix(prefix))?.Orgno;

    public OrganizationId? OwnerOf(ScopeName scope) => OwnerOfPrefix(scope.Prefix);

    /// <summary>An organisation that nobody has registered is not suspended.</summary>
    public bool IsSuspended(OrganizationId organization) => Organizations.Find(organization.Value) is { Active: false };

    public bool IsTrustedSupplier(OrganizationId organization) =>
        Organizations.Find(organization.Value) is { TrustedSupplier: true };

    public bool IsAdministrative(ScopeName scope) => scope.HasPrefix(AdminPrefix);

    public AdminRights RightOf(ScopeName scope) =>
        IsAdministrative(scope)
            ? AdminScope.All.FirstOrDefault(admin => admin.Subscope == scope.Subscope)?.Right ?? AdminRights.None
            : AdminRights.None;

    public ScopeName ScopeFor(AdminRights right) => AdminScope.For(right).Under(AdminPrefix);

    private TableData DataOf(Type kind) => _tables.TryGetValue(kind, out var data) ? data : TableData.Empty;

    private Registry With(Type kind, string key, RegistryEntry? entry) =>
        new(new(_tables) { [kind] = DataOf(kind).With(key, entry) }, Sequence);
}
