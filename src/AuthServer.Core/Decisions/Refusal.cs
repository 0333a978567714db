namespace AuthServer.Core.Decisions;

/// <summary>A stable cause of refusal, with the text of its help page.</summary>
/// <param name="Step">The step of the decision that it belongs to.</param>
/// <param name="Error">The OAuth error that it is sent as.</param>
public sealed record Reason(string Code, int Step, string Error, string Meaning, string Fix)
{
    /// <summary>The HTTP status, where it does not follow from <see cref="Error"/>.</summary>
    public int? Status { get; init; }

    /// <param name="description">What is missing, and who can put it right.</param>
    public Refusal Because(string description) => new(this, description);

    /// <summary>A refusal that says no more than the help page does.</summary>
    public Refusal Refuse() => new(this, $"{Meaning} {Fix}");
}

public sealed record Refusal(Reason Reason, string Description);

/// <summary>Marks a public class whose static <see cref="Reason"/> fields each get a help page.</summary>
[AttributeUsage(AttributeTargets.Class)]
public sealed class ReasonsAttribute : Attribute;
