namespace AuthServer.Validation.Tests;

public static class JsonChanges
{
    /// <summary>A copy with the given members replaced; a null removes one.</summary>
    public static JsonObject With(this JsonObject original, string changes)
    {
        var copy = original.DeepClone().AsObject();
        foreach (var (name, value) in JsonNode.Parse(changes).AsObject())
        {
            copy.Remove(name);
            if (value is not null)
            {
                copy[name] = value.DeepClone();
            }
        }

        return copy;
    }
}
