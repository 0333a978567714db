using System.Buffers;
using OpenIddict.Server;
using OpenIddict.Server.AspNetCore;
using static OpenIddict.Server.OpenIddictServerEvents;

namespace AuthServer.Tokens;

/// <summary>Sends the same as OpenIddict's own handler, which copies it through a new buffer and a stream.</summary>
internal sealed class WriteJsonAnswer : IOpenIddictServerHandler<BaseRequestContext>
{
    public static void UseFor<TContext>(OpenIddictServerBuilder protocol)
        where TContext : BaseRequestContext
    {
        var replaced = OpenIddictServerAspNetCoreHandlers.ProcessJsonResponse<TContext>.Descriptor;
        protocol.On<TContext>().Drop(handler => handler == replaced).At(replaced.Order).Run<WriteJsonAnswer>();
    }

    public async ValueTask HandleAsync(BaseRequestContext context)
    {
        var response = ProtocolRequest.Of(context.Transaction).Http.Response;
        using (var json = JsonBuffer.Borrow())
        {
            context.Transaction.Response!.WriteTo(json.Writer);
            response.ContentLength = json.Written.Length;
            response.ContentType = "application/json;charset=UTF-8";
            await response.StartAsync();
            response.BodyWriter.Write(json.Written);
        }

        await response.BodyWriter.FlushAsync();
        context.HandleRequest();
    }
}
