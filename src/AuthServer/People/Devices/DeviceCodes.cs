using System.Text.Json;
using AuthServer.Storage.Protection;
using AuthServer.Tokens;

namespace AuthServer.People;

internal sealed record IssuedDeviceCode(string DeviceCode, UserCode UserCode);

/// <summary>
/// Devices' requests and people's answers, where every node finds them. A request is one row: the device finds it by
/// the digest of its device code, and the person by a keyed digest of the user code, which is the row's id.
/// </summary>
public sealed class DeviceCodes(TokenStore store, DeviceRows rows, RootKey rootKey, TimeProvider time)
{
    private static readonly TokenKind AnswerKind = new(TokenKind.OfDevices + "answer", "");

    public static TimeSpan Lifetime { get; } = TimeSpan.FromMinutes(10);

    internal static TokenKind Kind { get; } = new(TokenKind.OfDevices + "code", "authserver_dc_");

    /// <summary>One that has not expired, and that nobody has answered.</summary>
    public Task<DeviceRequest?> FindWaitingAsync(UserCode code) => FindWaitingAsync(IdOf(code));

    public async Task<DeviceRequest?> FindWaitingAsync(string id)
    {
        var row = await rows.FindAsync(Kind, id);
        if (row is null || !row.IsLive(time.GetUtcNow()))
        {
            return null;
        }

        var request = Read(row);
        return await FindAnswerAsync(request) is null ? request : null;
    }

    /// <returns>True if this is the answer that counts: the first, across all nodes.</returns>
    public async Task<bool> TryAnswerAsync(DeviceRequest request, DeviceAnswer answer)
    {
        var id = AnswerIdOf(request);
        var payload = JsonSerializer.Serialize(answer, RegistryJson.Stored);
        await store.AddOnceAsync(new(AnswerKind, payload, request.ExpiresAt) { Id = id }, id);
        return (await rows.FindAsync(AnswerKind, id))?.Payload == payload;
    }

    /// <summary>What the row's column for the client holds. The built-in client has no row to refer to.</summary>
    internal static string? ClientKeyOf(string clientId) => clientId == CommandLineClient.Id ? null : clientId;

    /// <param name="site">Whose share of the waiting codes it takes.</param>
    internal async Task<IssuedDeviceCode> IssueAsync(DeviceRequest request, string site)
    {
        var userCode = UserCode.New();
        var row = new StoredToken(Kind, JsonSerializer.Serialize(request, RegistryJson.Stored), request.ExpiresAt)
        {
            Id = IdOf(userCode),
            ClientId = ClientKeyOf(request.ClientId),
            Subject = site,
        };
        return new(await store.AddAsync(row), userCode);
    }

    /// <summary>One that has not given a token, expired or not.</summary>
    internal async Task<DeviceRequest?> FindUnspentAsync(string deviceCode) =>
        await store.FindAsync(Kind, deviceCode) is { RedeemedAt: null, Revoked: false } row ? Read(row) : null;

    internal async Task<DeviceAnswer?> FindAnswerAsync(DeviceRequest request) =>
        await rows.FindAsync(AnswerKind, AnswerIdOf(request)) is { } row
            ? JsonSerializer.Deserialize<DeviceAnswer>(row.Payload, RegistryJson.Stored)
            : null;

    /// <returns>True for exactly one caller, across all nodes.</returns>
    internal Task<bool> TrySpendAsync(DeviceRequest request) => store.TryRedeemAsync(request.Id);

    private static string AnswerIdOf(DeviceRequest request) => request.Id + "-answer";

    private static DeviceRequest Read(StoredToken row) =>
        JsonSerializer.Deserialize<DeviceRequest>(row.Payload, RegistryJson.Stored)! with
        {
            Id = row.Id,
        };

    // Keyed, since whoever could read the table could otherwise try every user code.
    private string IdOf(UserCode code) =>
        Convert.ToHexStringLower(rootKey.HashFor("user-code").Of(code.Letters), 0, 20);
}
