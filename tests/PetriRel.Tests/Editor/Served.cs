using PetriRel.Editor.Actions;
using PetriRel.Editor.Server;

namespace PetriRel.Tests.Editor;

/// <summary>An editor's server in this process, in a folder of its own.</summary>
internal sealed class Served : IDisposable
{
    public const string FileName = "model.json";

    private readonly SolverCatalog solvers;
    private CancellationTokenSource stop;
    private EditorServer server;
    private Task serving;

    /// <summary>Without a text, the file does not exist yet.</summary>
    public Served(string text = null, SolverCatalog solvers = null, string name = FileName)
    {
        Directory.CreateDirectory(Scratch["net"]);
        Path = text is null ? Scratch[$"net/{name}"] : Scratch.Write($"net/{name}", text);
        this.solvers = solvers ?? SolverCatalog.Bundled;
        Start();
    }

    /// <summary>The folder above the editor's.</summary>
    public Scratch Scratch { get; } = new();

    public string Path { get; }

    public string Address => server.Address;

    /// <summary>As when the command is given, or given again.</summary>
    public void Start()
    {
        (stop, server) = (new(), new(new EditorActions(Path, solvers, new Dictionary<string, string>()), port: 0));
        serving = server.Serve(stop.Token);
    }

    public void Stop()
    {
        stop.Cancel();
        serving.GetAwaiter().GetResult();
        server.Dispose();
    }

    public void Dispose()
    {
        Stop();
        stop.Dispose();
        Scratch.Dispose();
    }
}
