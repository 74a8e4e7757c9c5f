using PetriRel.Simulation;
using PetriRel.Solving;

namespace PetriRel.Tests.Simulation;

/// <summary>A solver that only simulates, or that claims some rows for a simulation to check.</summary>
internal sealed class PathSolver(PathQuestion question, params Row[] claims) : Solver
{
    public override SolverDeclaration Declaration { get; } =
        new("paths", "Reads paths.", [], [.. "mean finite-mean moment cdf survival atom quantile probability up down failures reward tokens throughput".Split(
            ' ').Select(name => new MeasureDeclaration(name, "A measure.", KeysOf(name)))]);

    public static AnalysisResult Run(string net, PathQuestion question, double tolerance = 0.01, int seed = 1, string[] measures = null) =>
        Solve(
            net, new(question), new() { Seed = seed }, [("tolerance", tolerance),
                .. measures is null ? [] : new (string, object)[] { ("measures", measures) }])["paths"];

    public static Results Solve(string net, PathSolver solver, SolveSettings settings, params (string, object)[] options) =>
        Model.Parse(net).WithAnalysis("paths", "paths", options)
            .Solve(settings with { Solvers = SolverCatalog.Empty.With(solver) }, TestContext.Current.CancellationToken);

    public static double FirstFailure(SamplePath path)
    {
        while (path.IsUp)
        {
            if (!path.MayBeDown || !path.Advance())
            {
                return double.PositiveInfinity;
            }
        }

        return path.Start;
    }

    public override Solution Solve(SolverContext context) => claims.Length > 0 ? new("a claim", claims) : context.Simulate(question);

    public override PathQuestion ReadOffPaths(SolverContext context) => question;

    private static string[] KeysOf(string measure) => measure switch
    {
        "cdf" or "survival" or "atom" => ["t"],
        "moment" => ["k"],
        "quantile" => ["p"],
        _ => [],
    };
}
