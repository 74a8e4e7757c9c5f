using PetriRel.Editor.Actions;
using PetriRel.Editor.Server;

namespace PetriRel.Tests.Editor;

/// <summary>An editor's server in this process, in a folder of its own.</summary>
internal sealed class Served : IDisposable
{
    public const string FileName = "model.json";

    private readonly CancellationTokenSource stop = new();
    private readonly EditorServer server;
    private readonly Task serving;

    /// <summary>Without a text, the file does not exist yet.</summary>
    public Served(string text = null, SolverCatalog solvers = null, string name = FileName)
    {
        Directory.CreateDirectory(Scratch["net"]);
        Path = text is null ? Scratch[$"net/{name}"] : Scratch.Write($"net/{name}", text);
        server = new(new EditorActions(Path, solvers ?? SolverCatalog.Bundled, new Dictionary<string, string>()), port: 0);
        serving = server.Serve(stop.Token);
    }

    /// <summary>The folder above the editor's.</summary>
    public Scratch Scratch { get; } = new();

    public string Path { get; }

    public string Address => server.Address;

    public void Dispose()
    {
        stop.Cancel();
        serving.GetAwaiter().GetResult();
        server.Dispose();
        stop.Dispose();
        Scratch.Dispose();
    }
}
