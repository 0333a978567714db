using AuthServer.AdminApi;
using AuthServer.Core.Consents;
using AuthServer.Core.Operations;
using Microsoft.AspNetCore.Mvc;

namespace AuthServer.Consents;

internal sealed class ConsentsFeature : Feature
{
    public override void MapAdmin(RouteGroupBuilder api)
    {
        ConsentRoutes.Map(api.MapGroup("/consents").WithTags("Consents"));
        ConditionalAccessRoutes.Map(api.MapGroup("/conditional-access").WithTags("Consents"));
        api.MapPost("/vendors/{orgno}/revoke", RevokeVendor).Allow(Permissions.Delegator).WithTags("Consents")
            .WithSummary("Revoke all that a vendor holds from you or, as the operator, from everyone").Produces<VendorRevocation>();
    }

    private static Task<IResult> RevokeVendor(AdminContext admin, [FromRoute] OrganizationId orgno, Body<VendorRevocationInput> body) =>
        admin.WriteAsync(draft => body.Then(null, input => VendorOperations.Revoke(draft, admin.Caller, orgno, input.ConsumerOrgno)), Results.Ok);
}

/// <param name="ConsumerOrgno">For a centre or the operator to name.</param>
public sealed record VendorRevocationInput(OrganizationId? ConsumerOrgno = null);
