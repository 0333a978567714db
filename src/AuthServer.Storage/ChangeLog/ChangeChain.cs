using System.Globalization;
using System.Text;
using AuthServer.Storage.Protection;

namespace AuthServer.Storage.ChangeLog;

/// <summary>
/// Each entry's hash covers all of its fields and the hash before it, under a key that the database alone does not
/// give.
/// </summary>
public sealed class ChangeChain(RootKey rootKey)
{
    /// <param name="previousHash">Empty for the first entry.</param>
    public string HashOf(ChangeRow row, string previousHash)
    {
        string?[] fields =
        [
            previousHash,
            row.Sequence.ToString(CultureInfo.InvariantCulture),
            row.At.Ticks.ToString(CultureInfo.InvariantCulture),
            row.Actor,
            row.ActorOrganization,
            row.Organization,
            row.Counterparty,
            row.Action,
            row.Kind,
            row.Key,
            row.Before,
            row.After,
            row.CorrelationId,
        ];
        var text = new StringBuilder(capacity: 512);
        foreach (var field in fields)
        {
            // With its length in front, no text can move from one field to the next.
            text.Append(field?.Length ?? -1).Append(':').Append(field);
        }

        return Convert.ToHexStringLower(rootKey.HashFor("audit-chain").Of(text.ToString()));
    }
}
