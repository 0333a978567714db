using AuthServer.Validation.Authorization;
using Microsoft.AspNetCore.Authorization;

namespace AuthServer.Validation;

/// <summary>Answers 403 unless the token has the role. Repeat it to demand several.</summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method, AllowMultiple = true)]
public sealed class RequireRoleAttribute : AuthorizeAttribute, IAuthorizationRequirementData
{
    private readonly CallerRequirement _requirement;

    /// <inheritdoc cref="RequireRoleAttribute"/>
    public RequireRoleAttribute(string role)
    {
        _requirement = CallerRequirement.ForRole(role);
        AuthenticationSchemes = AuthServerDefaults.AuthenticationScheme;
    }

    IEnumerable<IAuthorizationRequirement> IAuthorizationRequirementData.GetRequirements() => [_requirement];
}
