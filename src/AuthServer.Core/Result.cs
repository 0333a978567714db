using System.Diagnostics.CodeAnalysis;

namespace AuthServer.Core;

/// <summary>A value, or the reason that there is none.</summary>
public sealed class Result<TValue, TError>
    where TValue : notnull
    where TError : class
{
    private readonly TValue? _value;

    private Result(TValue? value, TError? error) => (_value, Error) = (value, error);

    public TError? Error { get; }

    /// <summary>For callers to whom a failure would be a bug.</summary>
    public TValue Value => Error is null ? _value! : throw new InvalidOperationException(Error.ToString());

    public static implicit operator Result<TValue, TError>(TValue value) => new(value, null);

    public static implicit operator Result<TValue, TError>(TError error) => new(default, error);

    public bool Failed([MaybeNullWhen(true)] out TValue value, [NotNullWhen(true)] out TError? error)
    {
        (value, error) = (_value, Error);
        return error is not null;
    }
}
