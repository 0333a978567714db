using AuthServer.Tests.AdminApi;

namespace AuthServer.Tests.Cli;

public sealed class HandoffIsolationCases : IsolationCases
{
    public override Task<IsolationCase[]> ArrangeAsync(TestServer server) =>
        Task.FromResult<IsolationCase[]>([Refused("GET /clients/{id}/handoff", $"clients/{Example.FjordClient}/handoff")]);
}

public class HandoffTests(TestServer server) : IClassFixture<TestServer>
{
    [Fact]
    public async Task A_provider_gets_the_part_of_the_sheet_for_its_own_scopes()
    {
        var bank = await server.AdminAsync(Example.Banks, AdminRights.ScopeWrite);

        var api = Assert.Single((await bank.GetAsync($"clients/{Example.FjordClient}/handoff")).Expect(200).Json["apis"].AsArray());

        Assert.Equal((Example.NorthBank, "https://north-bank.example/.default"), ((string)api["expected_audience"], (string)api["default_scope"]));
        (await bank.GetAsync($"clients/{Example.PayrollClient}/handoff")).Expect(404);
    }
}
