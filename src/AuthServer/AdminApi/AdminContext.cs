using Microsoft.AspNetCore.Http.Features;

namespace AuthServer.AdminApi;

/// <summary>A parameter of every admin route: who calls, and the way to read and write as them.</summary>
public sealed class AdminContext(HttpContext http, Caller caller, RegistryStore store, TimeProvider time)
{
    public HttpContext Http { get; } = http;

    public Caller Caller { get; } = caller;

    public Registry Registry { get; } = store.Current;

    public DateTimeOffset Now { get; } = time.GetUtcNow();

    public static ValueTask<AdminContext?> BindAsync(HttpContext http) => new(new AdminContext(
        http, http.Features.GetRequiredFeature<Caller>(), http.RequestServices.GetRequiredService<RegistryStore>(), http.RequestServices.GetRequiredService<TimeProvider>()));

    /// <summary>RFC 9457.</summary>
    public static IResult Answer(Problem problem) => Results.Problem(
        problem.Detail,
        statusCode: problem.Kind switch
        {
            ProblemKind.Forbidden => StatusCodes.Status403Forbidden,
            ProblemKind.NotFound => StatusCodes.Status404NotFound,
            ProblemKind.Conflict => StatusCodes.Status409Conflict,
            ProblemKind.PreconditionFailed => StatusCodes.Status412PreconditionFailed,
            _ => StatusCodes.Status400BadRequest,
        },
        extensions: new Dictionary<string, object?> { ["code"] = problem.Code, ["field"] = problem.Field });

    public async Task<IResult> WriteAsync<T>(Func<RegistryDraft, Result<T, Problem>> operation, Func<T, IResult> answer)
        where T : notnull =>
        (await store.WriteAsync(Caller, operation, Http.RequestAborted)).Failed(out var value, out var problem) ? Answer(problem) : answer(value);
}
