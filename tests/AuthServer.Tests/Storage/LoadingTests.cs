using System.Text;
using AuthServer.Storage;
using AuthServer.Tests.Platform;

namespace AuthServer.Tests.Storage;

/// <summary>The short ways by which a start reads the registry give what the serializer gives.</summary>
public sealed class LoadingTests : IAsyncLifetime
{
    private const string Plain =
        """ "consumer_orgno":"local:z","scope":"p:s","created_at":"2026-01-02T03:04:05.6+00:00" """;

    private readonly TestServer _server = new();

    public ValueTask InitializeAsync() => _server.InitializeAsync();

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    [Theory]
    [InlineData("")]
    [InlineData(""","created_in":7""")]
    [InlineData(""","created_in":null""")]
    [InlineData(""","created_in":7,"revoked_at":"2026-02-02T00:00:00+00:00" """)]
    [InlineData(""","revoked_at":"2026-02-02T00:00:00+00:00","created_in":7""")]
    [InlineData(""","created_in":7,"charged_to":"local:centre" """)]
    [InlineData(""","audience":"https://api.example/","expires_at":"2026-02-02T00:00:00+00:00" """)]
    public async Task An_access_row_loses_nothing(string rest)
    {
        var document = $"{{{Plain}{rest}}}";
        var expected = RegistryJson.Read(typeof(AccessGrant), document);

        await StoreAndRestartAsync("access", document);

        Assert.Equal(expected, _server.Store.Current.Access.Find(expected.Key));
    }

    [Theory]
    [InlineData(""","only_on":"mondays" """)]
    [InlineData(""","created_in":7,"only_on":"mondays" """)]
    [InlineData(""","created_in":"7" """)]
    [InlineData(""","created_in":""")]
    [InlineData("""}{"created_in":7""")]
    public async Task An_access_row_that_is_not_understood_stops_the_start(string rest)
    {
        var failure = await Assert.ThrowsAsync<StartupException>(() =>
            StoreAndRestartAsync("access", $"{{{Plain}{rest}}}")
        );

        Assert.Matches(@"at \$\S* in an entry of the kind 'access'", failure.Message);
    }

    [Fact]
    public async Task An_entry_that_is_larger_than_a_batch_is_read_whole()
    {
        var name = new StringBuilder().Insert(0, "blå ", 200_000).ToString();
        var large = new Organization { Orgno = OrganizationId.Parse("local:z"), Name = name };
        var scopes = _server.Store.Current.Scopes.Count;

        await StoreAndRestartAsync("organization", RegistryJson.Store(large));

        Assert.Equal(name, _server.Store.Current.Organizations.Find("local:z").Name);
        Assert.Equal(scopes, _server.Store.Current.Scopes.Count);
    }

    [Fact]
    public void Every_kind_of_entry_is_found()
    {
        var marked = typeof(RegistryEntry)
            .Assembly.GetTypes()
            .Where(type => type.IsDefined(typeof(RegistryKindAttribute), inherit: false));

        Assert.Empty(marked.Except(RegistryKinds.All));
    }

    private async Task StoreAndRestartAsync(string kind, string document)
    {
        await _server.InDatabaseAsync(database =>
        {
            database.Entries.Add(
                new()
                {
                    Kind = kind,
                    Key = "by hand",
                    Document = document,
                }
            );
            return database.SaveChangesAsync();
        });
        await _server.RestartAsync();
    }
}
