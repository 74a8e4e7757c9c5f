using PetriRel.Numerics.Planning;
using PetriRel.Planning;
using PetriRel.Simulation;
using PetriRel.Solving;

namespace PetriRel.Plugins.CompletionTime;

/// <summary>When will my job finish, on a system that fails and slows down?</summary>
public sealed class CompletionTimeSolver : Solver
{
    /// <inheritdoc/>
    public override SolverDeclaration Declaration { get; } = new(
        "completion-time",
        "The time that a job takes on a system that fails or slows down.",
        [
            .. JobAnalysis.Options,
            new("checkpointInterval", OptionKind.Number, "The work between checkpoints. A period at speed 0 then loses the work since the last one.")
            {
                Range = NumberRange.Positive,
            },
            new("checkpointCost", OptionKind.Number, "The work that writing a checkpoint takes; 0 if left out.") { Range = NumberRange.NonNegative },
        ],
        JobAnalysis.Measures)
    {
        Title = "Time to finish a job",
    };

    /// <inheritdoc/>
    public override IEnumerable<Mistake> FindMistakes(SolverContext context) => context.Options switch
    {
        var options when options.Has("checkpointCost") && !options.Has("checkpointInterval") =>
            [context.MistakeIn("checkpointCost", "\"checkpointCost\" needs \"checkpointInterval\".")],
        var options when options.Has("checkpointInterval") && options.Text("policy") != "resume" =>
            [context.MistakeIn("policy", "A job with checkpoints resumes from the last one, so it takes no other policy.")],
        _ => JobAnalysis.FindMistakes(context),
    };

    /// <inheritdoc/>
    public override IReadOnlyList<Type> Questions { get; } = [typeof(JobQuestion)];

    /// <inheritdoc/>
    public override IReadOnlyList<Method> Methods { get; } = [new EigenvalueSubstitution()];

    /// <inheritdoc/>
    public override Solution Solve(SolverContext context) => AnalysisOf(context).Solve();

    /// <inheritdoc/>
    public override PathQuestion ReadOffPaths(SolverContext context) => AnalysisOf(context).Paths();

    private static JobAnalysis AnalysisOf(SolverContext context) => new(
        context,
        context.Options.Distribution("work"),
        context.Options is var options && options.Has("checkpointInterval")
            ? new(options.Number("checkpointInterval"), options.Has("checkpointCost") ? options.Number("checkpointCost") : 0)
            : null);
}
