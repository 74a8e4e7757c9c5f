using System.Collections.Concurrent;
using PetriRel.Hosting;
using PetriRel.Methods;
using PetriRel.Numerics.Planning;
using PetriRel.Solving;

namespace PetriRel;

/// <summary>The solvers that analyses can call. It is immutable. Of two solvers with one name, the first is kept.</summary>
public sealed partial class SolverCatalog
{
    private static readonly Lazy<SolverCatalog> LazyBundled = new(LoadBundled);

    private readonly LoadedSolver[] solvers;
    private readonly Method[] methods;
    private readonly ConcurrentDictionary<string, MethodCatalog> catalogs = [];

    private SolverCatalog(LoadedSolver[] solvers, Method[] methods, IReadOnlyList<string> warnings) =>
        (this.solvers, this.methods, Warnings) = (solvers, methods, warnings);

    /// <summary>No solver at all.</summary>
    public static SolverCatalog Empty { get; } = new([], [], []);

    /// <summary>The solvers that come with PetriRel: the plugins in the folder <c>plugins</c> beside the program, loaded on first use.</summary>
    public static SolverCatalog Bundled => LazyBundled.Value;

    /// <summary>What each solver takes and gives, by name.</summary>
    public IReadOnlyList<SolverDeclaration> Declarations =>
        [.. solvers.Select(solver => solver.Declaration).OrderBy(solver => solver.Name, StringComparer.Ordinal)];

    /// <summary>Names each plugin or solver that was left out, and why.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal static SimulationMethod Simulation { get; } = new();

    private static SplittingMethod Splitting { get; } = new();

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
        return Objection(loaded, solvers) is { } objection
            ? throw new ArgumentException(objection, nameof(solver))
            : new([.. solvers, loaded], methods, Warnings);
    }

    /// <summary>Adds a method from your own code. Every solver that asks a question of its kind can then use it.</summary>
    public SolverCatalog WithMethod(Method method)
    {
        ArgumentNullException.ThrowIfNull(method);
        return new(solvers, [.. methods, method], Warnings);
    }

    /// <summary>The methods that can take part in an analysis by one solver. The option <c>method</c> takes their names.</summary>
    /// <exception cref="KeyNotFoundException">There is no such solver.</exception>
    public IReadOnlyList<Method> Methods(string solver) => MethodsOf(Find(solver) ?? throw new KeyNotFoundException($"There is no solver '{solver}'."))
        .Reachable([typeof(AnalysisQuestion)])
        .FindAll(method => method is not NumericalMethod && (method is not (SimulationMethod or SplittingMethod) || Find(solver)!.Simulates));

    /// <summary>A declaration with the options that every solver takes, and the names of its methods.</summary>
    internal SolverDeclaration WithCommonOptions(SolverDeclaration solver) =>
        solver with { Options = CommonOptions.With(solver, Methods(solver.Name).Select(method => method.Name)) };

    /// <summary>The name of every method, those of one solver first.</summary>
    internal IEnumerable<string> MethodNames(LoadedSolver first) =>
        solvers.Prepend(first).SelectMany(solver => Methods(solver.Declaration.Name)).Select(method => method.Name).Distinct();

    internal MethodCatalog MethodsOf(LoadedSolver solver) => catalogs.GetOrAdd(solver.Declaration.Name, _ => solver.Call(own =>
        new MethodCatalog(
            [new NumericalMethod(own.Questions), .. ReductionsOf(own), .. own.Methods, .. MethodList.Catalog.Methods, .. methods, Simulation, Splitting])));

    internal LoadedSolver? Find(string name) =>
        Formats.Json.ItemReader.Keyword(name, solvers.Select(solver => solver.Declaration.Name)) is { } found
            ? solvers.First(solver => solver.Declaration.Name == found)
            : null;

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
        List<Method> more = [.. methods];
        foreach (var solver in plugins.SelectMany(plugin => PluginAssembly.Load(plugin, more, warnings)))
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

        return new([.. all], [.. more], warnings);
    }

    /// <summary>The reductions of the net itself that a solver can use.</summary>
    private static IEnumerable<Method> ReductionsOf(Solver solver) => new (bool Applies, Method Method)[]
    {
        (solver.GetType().GetMethod(nameof(Solver.SolveByParts))?.DeclaringType != typeof(Solver), new IndependentPartsMethod()),
        (solver.Questions.Count > 0, new SymmetryMethod(solver.Questions)),
        (solver.EndsAtFirstFailure, new AbsorbingFailureMethod(solver.Questions)),
        (solver.Declaration.Measures.Any(measure => measure.ReadsOnlyUp), new ConeOfInfluenceMethod(solver.Questions)),
    }.Where(reduction => reduction.Applies).Select(reduction => reduction.Method);
}
