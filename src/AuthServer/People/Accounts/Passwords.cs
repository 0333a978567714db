using System.Text;
using AuthServer.Storage.Protection;
using AuthServer.Tokens;

namespace AuthServer.People;

/// <param name="Person">Whose password it is. Null if it is wrong, or could not be checked.</param>
public sealed record PasswordCheck(Person? Person, bool IsBusy = false);

/// <summary>
/// Identity's own hasher blocks its thread, so Argon2id runs here, in the queue that client secrets use. Accounts at
/// one address share a salt, so that a sign-in costs one hash however many there are.
/// </summary>
public sealed class Passwords(AccountStore accounts, HashingQueue queue, RegistryStore store, RootKey rootKey)
{
    public const int MinLength = 12;
    public const int MaxLength = 256;
    private const int MinDistinct = 5;
    private const string NoPassword = "\0";

    public static string BusyMessage => Say("The server is busy. Try again in a moment.");

    /// <summary>Length and no rules of composition, as in NIST SP 800-63B.</summary>
    public static Problem? FindFault(string password, string address)
    {
        if (password.EnumerateRunes().Count() is < MinLength or > MaxLength)
        {
            return Problem.Invalid(
                "password",
                Say("Choose a password of {0} to {1} characters.", MinLength, MaxLength)
            );
        }

        if (Normalized(password) is NoPassword)
        {
            return Problem.Invalid("password", Say("Choose a password without control characters."));
        }

        if (password.Distinct().Count() < MinDistinct || password.Contains(address, StringComparison.OrdinalIgnoreCase))
        {
            return Problem.Invalid(
                "password",
                Say("That password is too easy to guess. A few unrelated words make a good one.")
            );
        }

        return null;
    }

    public Task<Result<string, Problem>> HashNewAsync(HttpContext http, string password, Invitation invitation) =>
        HashNewAsync(http, password, invitation.Email, personId: null, invitation.Orgno.Value);

    public Task<Result<string, Problem>> HashNewAsync(HttpContext http, string password, Person person) =>
        HashNewAsync(http, password, person.SignInName, person.Id, person.MadeBy?.Value ?? person.Id);

    /// <summary>For someone who gives an address, which several accounts may have, or else a <c>upn</c>.</summary>
    public Task<PasswordCheck> CheckAsync(HttpContext http, string name, string password)
    {
        if (name.Length > InvitationOperations.MaxEmailLength)
        {
            return CheckAsync(http, "", [], password);
        }

        var registry = store.Current;
        var people = registry.LocalAccountsAt(name).ToList();
        if (people.Count == 0 && registry.FindPersonByUpn(name) is { LocalAccount: true } named)
        {
            people.Add(named);
        }

        return CheckAsync(http, name, people, password);
    }

    public Task<PasswordCheck> CheckAsync(HttpContext http, Person person, string password) =>
        CheckAsync(http, person.SignInName, [person], password);

    public Task<bool> SetAsync(string personId, string hash) => accounts.SetPasswordAsync(personId, hash);

    /// <summary>
    /// The password tells the accounts at an address apart, so it must differ from each of theirs. To be told that it
    /// does not is a guess at them, and counts as one.
    /// </summary>
    /// <param name="chooser">Whose spare guess is spent on an account that must wait.</param>
    private async Task<Result<string, Problem>> HashNewAsync(
        HttpContext http,
        string password,
        string address,
        string? personId,
        string chooser
    )
    {
        if (FindFault(password, address) is { } fault)
        {
            return fault;
        }

        async Task<bool> TryCountAsync(Person other) =>
            await accounts.TryBeginGuessAsync(other.Id) || await accounts.TrySpareGuessAsync(other.Id, chooser);

        var others = store.Current.LocalAccountsAt(address).Where(person => person.Id != personId).ToList();
        if (await GuessAsync(http, address, others, password, TryCountAsync) is not { } guess)
        {
            return Problem.Conflict("busy", BusyMessage);
        }

        // This comes first, so that an uncounted guess tells nothing.
        if (guess.Counted.Count < others.Count)
        {
            return Problem.Conflict(
                "busy",
                Say(
                    "Too many passwords have been tried for this address. Wait {0} minutes, and try again.",
                    AccountStore.LongestWait.TotalMinutes
                )
            );
        }

        if (guess.Matching.Count > 0)
        {
            return Problem.Invalid(
                "password",
                Say(
                    "This address has an account already with this password. "
                        + "If it is yours, sign in to that one. For a separate account, choose another password."
                )
            );
        }

        return guess.Hash;
    }

    /// <summary>
    /// Someone unknown, suspended or throttled costs the same hash and gets the same answer as a wrong password.
    /// </summary>
    private async Task<PasswordCheck> CheckAsync(HttpContext http, string name, List<Person> people, string password)
    {
        async Task<bool> TryCountAsync(Person person) => person.Active && await accounts.TryBeginGuessAsync(person.Id);

        if (await GuessAsync(http, name, people, password, TryCountAsync) is not { } guess)
        {
            return new(Person: null, IsBusy: true);
        }

        // Two match only if they were set at the same moment. The later never opens, even while the earlier must wait.
        var person = await FirstToHaveItAsync(guess.Matching);
        if (person is null || !guess.Counted.Contains(person))
        {
            return new(Person: null);
        }

        await accounts.ForgivePasswordAsync(person.Id);
        foreach (var other in guess.Counted.Where(other => other.Id != person.Id))
        {
            await accounts.TakeBackGuessAsync(other.Id);
        }

        return new(person);
    }

    private async Task<Person?> FirstToHaveItAsync(List<Person> matching)
    {
        if (matching.Count < 2)
        {
            return matching.FirstOrDefault();
        }

        Dictionary<string, DateTimeOffset?> since = [];
        foreach (var person in matching)
        {
            since[person.Id] = await accounts.PasswordChangedAtAsync(person.Id);
        }

        return matching.MinBy(person => since[person.Id] ?? person.CreatedAt);
    }

    /// <summary>Tries a password on each account. Only where it was counted may the result be given away.</summary>
    /// <returns>Null if the queue has no place.</returns>
    private async Task<Guess?> GuessAsync(
        HttpContext http,
        string name,
        List<Person> people,
        string password,
        Func<Person, Task<bool>> tryCount
    )
    {
        var stored = await accounts.PasswordHashesAsync(people);

        // There are two at most: the address's own, and the random one of an account from release 1.
        var recipes = stored.Values.Select(Argon2Hash.RecipeOf).Distinct().DefaultIfEmpty(RecipeFor(name)).ToList();
        var hashing = recipes
            .Select(recipe => TryHash(http, recipe, Normalized(password)))
            .OfType<Task<string>>()
            .ToList();
        if (hashing.Count < recipes.Count)
        {
            return null;
        }

        // Counted while the hash runs, which hides the time that counting takes.
        List<Person> counted = [];
        foreach (var person in people)
        {
            if (await tryCount(person))
            {
                counted.Add(person);
            }
        }

        var hashes = await Task.WhenAll(hashing);
        bool Matches(Person person) =>
            hashes.Any(hash => Argon2Hash.AreEqual(hash, stored.GetValueOrDefault(person.Id, "")));
        return new(hashes[0], counted, people.FindAll(Matches));
    }

    // Keyed, so that the salt cannot be foreseen. Accounts that are made at the same moment get the same one.
    private string RecipeFor(string address)
    {
        var keyed = rootKey.HashFor("password-salt").Of(Person.BySignInName(address));
        return Argon2Hash.RecipeWith(keyed[..16]);
    }

    private Task<string>? TryHash(HttpContext http, string recipe, string password) =>
        queue.TryHash(RateLimiter.NetworkOf(http), "sign in", recipe, password);

    // Keyboards differ in how they compose a letter such as å. What no password can be is checked as one that none is.
    private static string Normalized(string password)
    {
        var canBePassword =
            password.Length is > 0 and <= 2 * MaxLength
            && SafeText.IsPlain(password)
            && !password.Contains('\uFFFE', StringComparison.Ordinal);
        return canBePassword ? password.Normalize(NormalizationForm.FormKC) : NoPassword;
    }

    private sealed record Guess(string Hash, List<Person> Counted, List<Person> Matching);
}
