using System.Collections.Frozen;
using System.Reflection;

namespace AuthServer.Core.Model;

public static class RegistryKinds
{
    private static readonly FrozenDictionary<Type, string> Names = typeof(RegistryEntry)
        .Assembly.GetExportedTypes()
        .Where(type => type.IsDefined(typeof(RegistryKindAttribute)))
        .ToFrozenDictionary(type => type, type => type.GetCustomAttribute<RegistryKindAttribute>()!.Name);

    private static readonly FrozenDictionary<string, Type> Types = Names.ToFrozenDictionary(
        kind => kind.Value,
        kind => kind.Key
    );

    public static IEnumerable<Type> All => Names.Keys;

    public static string NameOf(Type type) => Names[type];

    public static Type? Find(string name) => Types.GetValueOrDefault(name);
}
