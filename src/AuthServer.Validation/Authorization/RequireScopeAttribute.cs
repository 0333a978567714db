using AuthServer.Validation.Authorization;
using Microsoft.AspNetCore.Authorization;

namespace AuthServer.Validation;

/// <summary>Answers 403 unless the token has the scope. Repeat it to demand several.</summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method, AllowMultiple = true)]
public sealed class RequireScopeAttribute : AuthorizeAttribute, IAuthorizationRequirementData
{
    private readonly CallerRequirement _requirement;

    /// <inheritdoc cref="RequireScopeAttribute"/>
    public RequireScopeAttribute(string scope)
    {
        _requirement = CallerRequirement.ForAnyScope(scope);
        AuthenticationSchemes = AuthServerDefaults.AuthenticationScheme;
    }

    IEnumerable<IAuthorizationRequirement> IAuthorizationRequirementData.GetRequirements() => [_requirement];
}
