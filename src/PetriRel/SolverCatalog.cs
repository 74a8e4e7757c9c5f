using PetriRel.Hosting;
using PetriRel.Solving;

namespace PetriRel;

/// <summary>The solvers that analyses can call. It is immutable. Of two solvers with one name, the first is kept.</summary>
public sealed class SolverCatalog
{
    private static readonly Lazy<SolverCatalog> LazyBundled = new(LoadBundled);

    private readonly LoadedSolver[] solvers;

    private SolverCatalog(LoadedSolver[] solvers, IReadOnlyList<string> warnings) => (this.solvers, Warnings) = (solvers, warnings);

    /// <summary>No solver at all.</summary>
    public static SolverCatalog Empty { get; } = new([], []);

    /// <summary>The solvers that come with PetriRel: the plugins in the folder <c>plugins</c> beside the program, loaded on first use.</summary>
    public static SolverCatalog Bundled => LazyBundled.Value;

    /// <summary>What each solver takes and gives, by name.</summary>
    public IReadOnlyList<SolverDeclaration> Declarations => [.. solvers.Select(solver => solver.Declaration).OrderBy(solver => solver.Name, StringComparer.Ordinal)];

    /// <summary>Names each plugin or solver that was left out, and why.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Adds the solvers of one plugin's folder, or of a folder of such folders. A plugin runs with all the rights of this process.</summary>
    /// <exception cref="InputException">The folder does not exist, or holds no plugin.</exception>
    public SolverCatalog WithPlugins(string folder) => PluginFiles.In(folder) is { Count: > 0 } plugins
        ? WithFiles(plugins)
        : throw new InputException($"There is no plugin in '{folder}'. Give the folder of a plugin that has been built, or a folder of such folders.");

    /// <summary>Adds a solver from your own code.</summary>
    /// <exception cref="ArgumentException">Its declaration is not sound, or its name is taken.</exception>
    public SolverCatalog With(Solver solver)
    {
        ArgumentNullException.ThrowIfNull(solver);
        var loaded = new LoadedSolver(solver, solver.Declaration, solver.GetType().Name);
        return Objection(loaded, solvers) is { } objection ? throw new ArgumentException(objection, nameof(solver)) : new([.. solvers, loaded], Warnings);
    }

    /// <summary>The JSON Schema of a model file that uses these solvers, for code editors to complete and check it.</summary>
    public string ToJsonSchema() => Output.ModelSchema.Write(Declarations);

    internal LoadedSolver? Find(string name) =>
        Formats.Json.ItemReader.Keyword(name, solvers.Select(solver => solver.Declaration.Name)) is { } found ? solvers.First(solver => solver.Declaration.Name == found) : null;

    private static SolverCatalog LoadBundled()
    {
        string folder = Path.Combine(AppContext.BaseDirectory, "plugins");
        return Directory.Exists(folder) ? Empty.WithFiles(PluginFiles.In(folder)) : Empty;
    }

    private static string? Objection(LoadedSolver solver, IEnumerable<LoadedSolver> earlier) =>
        DeclarationRules.Fault(solver.Declaration)
        ?? (earlier.FirstOrDefault(other => other.Declaration.Name == solver.Declaration.Name) is { } first
            ? $"It is a duplicate: '{first.Origin}' already has a solver named '{first.Declaration.Name}'."
            : null);

    private SolverCatalog WithFiles(List<string> plugins)
    {
        List<LoadedSolver> all = [.. solvers];
        List<string> warnings = [.. Warnings];
        foreach (var solver in plugins.SelectMany(plugin => PluginAssembly.Load(plugin, warnings)))
        {
            if (Objection(solver, all) is { } objection)
            {
                warnings.Add($"The solver {solver.Solver.GetType().Name} of the plugin '{solver.Origin}' is left out. {objection}");
            }
            else
            {
                all.Add(solver);
            }
        }

        return new([.. all], warnings);
    }
}
