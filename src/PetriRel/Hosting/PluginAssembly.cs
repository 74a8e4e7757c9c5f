using System.Reflection;
using System.Runtime.Loader;
using McMaster.NETCore.Plugins.Loader;
using PetriRel.Numerics.Planning;
using PetriRel.Solving;

namespace PetriRel.Hosting;

/// <summary>Loads one plugin into a context of its own. Whatever goes wrong becomes a warning, so that the others still work.</summary>
internal static class PluginAssembly
{
    private static readonly string[] Contract = ["PetriRel.Core", "PetriRel.Numerics", "QuikGraph"];

    public static List<LoadedSolver> Load(string path, List<Method> methods, List<string> warnings)
    {
        List<LoadedSolver> solvers = [];
        try
        {
            var assembly = ContextFor(path).LoadFromAssemblyPath(path);
            if (Objection(assembly) is { } objection)
            {
                warnings.Add($"The plugin '{path}' is left out: {objection}");
                return [];
            }

            methods.AddRange([.. TypesOf<Method>(assembly).Select(type => (Method)Activator.CreateInstance(type)!)]);
            solvers.AddRange(TypesOf<Solver>(assembly).Select(type => Create(type, path, warnings)).OfType<LoadedSolver>());
        }
        catch (Exception problem) when (problem is not OutOfMemoryException)
        {
            warnings.Add($"The plugin '{path}' is broken and left out: {problem.GetBaseException().Message.Trim()}");
        }

        return solvers;
    }

    /// <summary>The host's copy is used of whatever the plugin does not bring, and of the libraries whose types cross the contract.</summary>
    private static AssemblyLoadContext ContextFor(string path)
    {
        var builder = new AssemblyLoadContextBuilder().SetMainAssemblyPath(path).PreferDefaultLoadContext(true).IsLazyLoaded(true);
        var brought = Directory.GetFiles(Path.GetDirectoryName(path)!, "*.dll").Select(file => Path.GetFileNameWithoutExtension(file));
        foreach (string name in brought.Except(Contract, StringComparer.OrdinalIgnoreCase))
        {
            builder.PreferLoadContextAssembly(new AssemblyName { Name = name });
        }

        // PluginLoader would also parse the host's own file, which takes an eighth of a small net's run.
        string settings = Path.ChangeExtension(path, "runtimeconfig.json");
        return (File.Exists(settings) ? builder.TryAddAdditionalProbingPathFromRuntimeConfig(settings, includeDevConfig: true, out _) : builder).Build();
    }

    private static string? Objection(Assembly assembly) => assembly.GetCustomAttribute<SolverContractAttribute>()?.Version switch
    {
        null => "it lacks the line [assembly: SolverContract(SolverContractAttribute.Current)].",
        not SolverContractAttribute.Current and var version =>
            $"it was built for version {version} of the solver contract, "
            + $"and this is version {SolverContractAttribute.Current}. Build it again with this PetriRel.",
        _ => TypesOf<Solver>(assembly).Concat(TypesOf<Method>(assembly)).Any() ? null : "it has no public class that derives from Solver or Method.",
    };

    private static IEnumerable<Type> TypesOf<T>(Assembly assembly) =>
        assembly.GetExportedTypes().Where(type => !type.IsAbstract && type.IsSubclassOf(typeof(T)));

    private static LoadedSolver? Create(Type type, string path, List<string> warnings)
    {
        try
        {
            var solver = (Solver)Activator.CreateInstance(type)!;
            return new(solver, solver.Declaration, path);
        }
        catch (Exception problem) when (problem is not OutOfMemoryException)
        {
            warnings.Add($"The solver {type.Name} of the plugin '{path}' is broken and left out: {problem.GetBaseException().Message.Trim()}");
            return null;
        }
    }
}
