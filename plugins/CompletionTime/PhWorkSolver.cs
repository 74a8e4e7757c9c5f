using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;
using PetriRel.Simulation;
using PetriRel.Solving;

namespace PetriRel.Plugins.CompletionTime;

/// <summary>The completion time of phase-type work: Pfening and Telek, "Evaluation of completion time of PH work requirement".</summary>
public sealed class PhWorkSolver : Solver
{
    private const int MostStages = 10_000, MostSeparateStages = 500;

    /// <inheritdoc/>
    public override SolverDeclaration Declaration { get; } = new(
        "ph-work",
        "The time that a job with phase-type work takes, or with work that is approximated by exponential stages.",
        [
            .. JobAnalysis.Options,
            new("order", OptionKind.WholeNumber, "Replaces the work by this many exponential stages with the same total mean.") { Range = new(1, MostStages) },
            new("separation", OptionKind.Number, "Spaces the stages' means evenly, this fraction of the middle one apart.") { Range = NumberRange.NonNegative },
        ],
        JobAnalysis.Measures)
    {
        Title = "Time to finish phase-type work",
    };

    /// <inheritdoc/>
    public override IEnumerable<Mistake> FindMistakes(SolverContext context)
    {
        var (options, work) = (context.Options, context.Options.Distribution("work"));
        int order = options.Has("order") ? options.WholeNumber("order") : 0;
        double separation = SeparationIn(options);
        var (option, problem) = (order, separation) switch
        {
            (0, > 0) => ("separation", "\"separation\" spreads the stages that \"order\" makes, so it needs \"order\"."),
            (0, _) when work.Phases is null =>
                ("work", $"The work {work} is not phase-type. Give \"order\" to approximate it by exponential stages, or use the solver completion-time."),
            ( > 0, _) when work.Mean == 0 => ("work", "Work of 0 cannot be approximated by exponential stages."),
            ( > MostSeparateStages, > 0) => ("order", $"With \"separation\", \"order\" can be at most {MostSeparateStages}."),
            _ when separation * (order - 1) >= 2 =>
                ("separation", FormattableString.Invariant(
                    $"With {order} stages, \"separation\" must be below {2.0 / (order - 1):G4}, or the shortest stage has no positive mean.")),
            _ => ("", ""),
        };
        return [.. JobAnalysis.FindMistakes(context), .. problem.Length > 0 ? [context.MistakeIn(option, problem)] : Array.Empty<Mistake>()];
    }

    /// <inheritdoc/>
    public override IReadOnlyList<Type> Questions { get; } = [typeof(JobQuestion)];

    /// <inheritdoc/>
    public override IReadOnlyList<Method> Methods { get; } = [new EigenvalueSubstitution()];

    /// <inheritdoc/>
    public override Solution Solve(SolverContext context)
    {
        if (context.Options.Has("order"))
        {
            context.Warn(
                $"The work is approximated by {context.Options.WholeNumber("order")} exponential stages. "
                + $"The errors refer to that work, and leave out its distance from {context.Options.Distribution("work")}.");
        }

        return new JobAnalysis(context, WorkIn(context.Options)).Solve();
    }

    /// <inheritdoc/>
    public override PathQuestion ReadOffPaths(SolverContext context) => new JobAnalysis(context, WorkIn(context.Options)).Paths();

    private static double SeparationIn(SolverOptions options) => options.Has("separation") ? options.Number("separation") : 0;

    private static Distribution WorkIn(SolverOptions options)
    {
        var work = options.Distribution("work");
        if (!options.Has("order"))
        {
            return work;
        }

        var (order, separation) = (options.WholeNumber("order"), SeparationIn(options));
        return separation == 0
            ? new Gamma(order, order / work.Mean)
            : PhaseTypeDistribution.Hypoexponential(
                [.. Enumerable.Range(0, order).Select(stage => order / work.Mean / (1 + (separation * (stage - ((order - 1) / 2.0)))))]);
    }
}
