using PetriRel.Numerics.Planning;
using PetriRel.Planning;
using PetriRel.Simulation;
using PetriRel.Solving;

namespace PetriRel.Plugins.CompletionTime;

/// <summary>When will my job finish, on a system that fails and slows down?</summary>
public sealed class CompletionTimeSolver : Solver
{
    /// <inheritdoc/>
    public override SolverDeclaration Declaration { get; } =
        new("completion-time", "The time that a job takes on a system that fails or slows down.", JobAnalysis.Options, JobAnalysis.Measures)
    {
        Title = "Time to finish a job",
    };

    /// <inheritdoc/>
    public override IEnumerable<Mistake> FindMistakes(SolverContext context) => JobAnalysis.FindMistakes(context);

    /// <inheritdoc/>
    public override IReadOnlyList<Type> Questions { get; } = [typeof(JobQuestion)];

    /// <inheritdoc/>
    public override IReadOnlyList<Method> Methods { get; } = [new EigenvalueSubstitution()];

    /// <inheritdoc/>
    public override Solution Solve(SolverContext context) => AnalysisOf(context).Solve();

    /// <inheritdoc/>
    public override PathQuestion ReadOffPaths(SolverContext context) => AnalysisOf(context).Paths();

    private static JobAnalysis AnalysisOf(SolverContext context) => new(context, context.Options.Distribution("work"));
}
