using AuthServer.Validation.Authorization;
using Microsoft.AspNetCore.Authorization;

namespace AuthServer.Validation;

/// <summary>Answers 403 unless the token has at least one of the scopes.</summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method, AllowMultiple = true)]
public sealed class RequireAnyScopeAttribute : AuthorizeAttribute, IAuthorizationRequirementData
{
    private readonly CallerRequirement _requirement;

    /// <inheritdoc cref="RequireAnyScopeAttribute"/>
    public RequireAnyScopeAttribute(params string[] scopes)
    {
        _requirement = CallerRequirement.ForAnyScope(scopes);
        AuthenticationSchemes = AuthServerDefaults.AuthenticationScheme;
    }

    IEnumerable<IAuthorizationRequirement> IAuthorizationRequirementData.GetRequirements() => [_requirement];
}
