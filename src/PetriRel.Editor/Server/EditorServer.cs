using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using PetriRel.Editor.Actions;
using PetriRel.Formats.Files;
using PetriRel.Reports;
using static System.FormattableString;

namespace PetriRel.Editor.Server;

/// <summary>
/// Serves the editor to this machine alone, and only to whoever has the token.
/// It uses the listener of the base runtime: with ASP.NET every command would need that runtime installed, and load it.
/// </summary>
internal sealed class EditorServer : IDisposable
{
    // A request holds a file's text and the draft made from it.
    private const long MostRequestBytes = 4L * FileLimits.MaxBytes;
    private const int PortAttempts = 8, UsualPortAttempts = 4, LeastUsualPort = 20_000, UsualPorts = 10_000;
    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self'; "
        + "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private readonly string token = RandomNumberGenerator.GetHexString(40, lowercase: true);
    private readonly EditorActions actions;
    private readonly HttpListener listener;
    private readonly Uri origin;

    /// <summary>Starts to listen. Port 0 stands for the folder's usual one, or any free one if that is taken.</summary>
    public EditorServer(EditorActions actions, int port)
    {
        this.actions = actions;
        (listener, origin) = Listen(port, actions.Folder);
    }

    public string Address => $"{origin}?token={token}";

    public async Task Serve(CancellationToken stop)
    {
        try
        {
            while (true)
            {
                var context = await listener.GetContextAsync().WaitAsync(stop);
                _ = Task.Run(() => Respond(context, stop), CancellationToken.None);
            }
        }
        catch (OperationCanceledException)
        {
            // This is how the editor is meant to end.
        }
    }

    public void Dispose() => listener.Close();

    private static (HttpListener Listener, Uri Origin) Listen(int port, string folder)
    {
        // A browser keeps storage apart by port. Unsaved work is found again only if the next start in this folder has the same one.
        int usual = LeastUsualPort + (BitConverter.ToUInt16(SHA256.HashData(Encoding.UTF8.GetBytes(folder))) % UsualPorts);
        for (int attempt = 1; ; attempt++)
        {
            int chosen = port > 0 ? port : attempt <= UsualPortAttempts ? usual + attempt : FreePort();
            string prefix = Invariant($"http://127.0.0.1:{chosen}/");
            var listener = new HttpListener { Prefixes = { prefix } };
            try
            {
                listener.Start();
                return (listener, new(prefix));
            }
            catch (HttpListenerException problem)
            {
                if (port > 0 || attempt == PortAttempts)
                {
                    throw new InputException(
                        Invariant($"Cannot listen on port {chosen}: {problem.Message.TrimEnd('.')}. Choose another with --port, or leave that out."));
                }
            }
        }
    }

    private static int FreePort()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }

    private static string? Asset(string name)
    {
        using var stream = typeof(EditorServer).Assembly.GetManifestResourceStream($"web/{name}");
        return stream is not null ? new StreamReader(stream).ReadToEnd() : name == "results.css" ? Html.Style : null;
    }

    private static Task Send(HttpListenerResponse response, HttpStatusCode status, string text, string name = "")
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        string type = Path.GetExtension(name) switch
        {
            ".html" => "text/html",
            ".js" => "text/javascript",
            ".css" => "text/css",
            ".svg" => "image/svg+xml",
            _ => "text/plain",
        };
        (response.StatusCode, response.ContentType, response.ContentLength64) = ((int)status, $"{type}; charset=utf-8", bytes.Length);
        return response.OutputStream.WriteAsync(bytes).AsTask();
    }

    private async Task Respond(HttpListenerContext context, CancellationToken stop)
    {
        var response = context.Response;
        try
        {
            response.Headers["Content-Security-Policy"] = Policy;
            response.Headers["X-Content-Type-Options"] = "nosniff";
            response.Headers["Referrer-Policy"] = "same-origin";
            response.Headers["Cache-Control"] = "no-store";
            await Route(context.Request, response, stop);
            response.Close();
        }
        catch (Exception problem) when (problem is HttpListenerException or IOException or ObjectDisposedException)
        {
            // The page has gone.
            response.Abort();
        }
    }

    // The page has the token in its query. All that it loads has it as the first folder, so that relative addresses carry it along.
    private async Task Route(HttpListenerRequest request, HttpListenerResponse response, CancellationToken stop)
    {
        string[] path = request.Url!.AbsolutePath.Split('/', StringSplitOptions.RemoveEmptyEntries);
        if (!IsFromOwnPage(request) || !IsToken(path.Length == 0 ? request.QueryString["token"] : path[0]))
        {
            response.KeepAlive = false;
            await Send(response, HttpStatusCode.Forbidden, "Open the whole address that 'petrirel edit' printed.\n");
            return;
        }

        switch (request.HttpMethod, path)
        {
            case ("GET", []):
                await Send(response, HttpStatusCode.OK, Asset("index.html")!.Replace("{token}", token, StringComparison.Ordinal), "index.html");
                break;
            case ("GET", [_, var name]) when Asset(name) is { } text:
                await Send(response, HttpStatusCode.OK, text, name);
                break;
            case ("POST", _) when request.ContentLength64 is < 0 or > MostRequestBytes:
                response.KeepAlive = false;
                await Send(
                    response, HttpStatusCode.RequestEntityTooLarge, Invariant($"A request must state its length, of at most {MostRequestBytes >> 20} MB.\n"));
                break;
            case ("POST", [_, var name]) when actions.Find(name) is { } action:
                using (var body = new StreamReader(request.InputStream))
                {
                    await Exchange.Run(action, await body.ReadToEndAsync(CancellationToken.None), response, stop);
                }

                break;
            default:
                await Send(response, HttpStatusCode.NotFound, "There is no such page.\n");
                break;
        }
    }

    // The host keeps out a name that was made to point here, and the origin keeps out the scripts of other pages.
    private bool IsFromOwnPage(HttpListenerRequest request) =>
        request.Headers["Host"] == origin.Authority && (request.Headers["Origin"] is not { } sender || sender == origin.GetLeftPart(UriPartial.Authority));

    private bool IsToken(string? given) =>
        given is not null && CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(given), Encoding.UTF8.GetBytes(token));
}
