using PetriRel.Editor.Drafts;

namespace PetriRel.Editor.Actions;

/// <summary>All that the page can ask for. Each call brings its own draft, so the server holds no work that could be lost.</summary>
/// <param name="path">The file to start on; null for none, in the current folder.</param>
/// <param name="solvers">The solvers on offer.</param>
/// <param name="examples">The text of each example, by name.</param>
/// <param name="page">The net to take, where that file holds several.</param>
internal sealed class EditorActions(string? path, SolverCatalog solvers, IReadOnlyDictionary<string, string> examples, string? page = null)
{
    private readonly Filing filing = new(path, page, examples);

    public string Folder => filing.Folder;

    public Func<Exchange, object>? Find(string name) => name switch
    {
        "setup" => _ => new { Solvers = solvers.Declarations.Select(solvers.WithCommonOptions), filing.Folder, new SolveSettings().MaxStates },
        "start" => _ => filing.Start(),
        "list" => _ => filing.List(),
        "open" => call => filing.Open(call.Read<OpenRequest>()),
        "save" => call => filing.Save(call.Read<SaveRequest>()),
        "export" => call => Filing.Export(call.Read<ExportRequest>(), call.Cancellation),
        "watch" => call => filing.Watch(call.Read<WatchRequest>()),
        "arrange" => call => call.Read<Scene>().Arrange(),
        "route" => call => call.Read<Scene>().Route(),
        "begin" => call => AnalysisDefaults.Analyses(call.Read<BeginRequest>(), solvers),
        "check" => call => Checking.Check(call.Read<DraftText>(), solvers),
        "density" => call => Checking.Density(call.Read<DensityRequest>()),
        "fit" => call => DelayFitting.Fit(call.Read<FitRequest>(), call.Cancellation),
        "play" => call => Exploring.Play(call.Read<PlayRequest>()),
        "graph" => call => Exploring.Graph(call.Read<GraphRequest>(), call),
        "solve" => call => Running.Solve(call.Read<SolveRequest>(), solvers, call),
        _ => null,
    };
}
