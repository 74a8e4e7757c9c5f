using System.Text.Json;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using PetriRel;
using PetriRel.Benchmarks;

// Usage: [--prism PATH] [CASE...], or: sweeps, or: simulation, or: kernels [BenchmarkDotNet's arguments]. The commands measure and explore are its own helpers.
try
{
    switch (args)
    {
        case ["kernels", .. var rest]:
            var job = Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance);
            BenchmarkRunner.Run<InnerLoops>(DefaultConfig.Instance.AddJob(job).WithArtifactsPath(Path.Combine(AppContext.BaseDirectory, "results")), rest);
            break;
        case ["simulation"]:
            Simulations.Compare();
            break;
        case ["sweeps"]:
            Sweeps.Compare();
            break;
        case ["measure", .. var command]:
            Console.Write(JsonSerializer.Serialize(Usage.AsParentOf(command)));
            break;
        case ["explore", var name]:
            Console.Write(Case.Named(name).Explore().Count);
            break;
        default:
            var (prism, names) = args is ["--prism", var path, .. var others] ? (path, others) : (null, args);
            WholeProcess.Compare(names.Length == 0 ? Case.All : Array.ConvertAll(names, Case.Named), prism);
            break;
    }

    return 0;
}
catch (Exception problem) when (problem is InputException or UnsolvableException)
{
    Console.Error.WriteLine(problem.Message);
    return problem is InputException ? 2 : 3;
}
