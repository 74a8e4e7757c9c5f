using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Planning;
using PetriRel.Simulation;
using PetriRel.Solving;

namespace PetriRel.Plugins.DisappointmentTime;

/// <summary>Gaver's and Osaki's question: when does a user first find the system down?</summary>
public sealed class DisappointmentSolver : Solver
{
    /// <inheritdoc/>
    public override SolverDeclaration Declaration { get; } = new(
        "disappointment-time",
        "The first moment at which a system that is used now and then is down while in use or in demand.",
        [
            new("demandRate", OptionKind.Number, "The rate at which a use begins while there is none.") { Required = true, Range = NumberRange.NonNegative },
            new("holding", OptionKind.Distribution, "How long a use lasts.") { Required = true },
            new("times", OptionKind.Numbers, "The times at which to give the cdf.") { Range = NumberRange.NonNegative },
            new("quantiles", OptionKind.Numbers, "The levels of the quantiles to give.") { Range = NumberRange.OpenFraction },
        ],
        [
            new("mean", "The mean time to the first disappointment.")
            {
                Title = "Mean time until down when needed",
                Unit = MeasureUnit.Time,
                IsHeadline = true,
                NeedsUp = true,
            },
            new("cdf", "The chance of a disappointment by time t.", "t")
            {
                Title = "Chance of being down when needed by {t}",
                Unit = MeasureUnit.Probability,
                IsHeadline = true,
                NeedsUp = true,
            },
            new("quantile", "The least time by which there has been one with chance p.", "p")
            {
                Title = "Time to a {p:%} chance of being down when needed",
                Unit = MeasureUnit.Time,
                IsHeadline = true,
                NeedsUp = true,
            },
        ])
    {
        Title = "Time until it is down when needed",
    };

    /// <inheritdoc/>
    public override IReadOnlyList<Type> Questions { get; } = [typeof(DisappointmentQuestion)];

    /// <inheritdoc/>
    public override IReadOnlyList<Method> Methods { get; } = [new JoinedDemand(), new OsakiRenewal()];

    /// <inheritdoc/>
    public override Solution Solve(SolverContext context)
    {
        var times = context.Options.Numbers("times");
        var explored = context.Explore(context.Wants("cdf") && times.Count > 0 ? times[^1] : null);
        var question = new DisappointmentQuestion(explored.Space.Process, explored.Space.Up(), DemandOf(context), context.Tolerance);
        var passage = FirstPassage.Of(question, context.Planner);
        var levels = context.Options.Numbers("quantiles");
        var answer = new SolutionBuilder(context) { Explored = explored };
        bool isWhole = answer.Allows(levels.Count > 0 ? ["mean", "quantile"] : ["mean"]);
        if (isWhole)
        {
            answer.Add("mean", () => passage.Mean);
        }

        answer.AddCdf("cdf", passage.Cdf, times);
        foreach (double p in isWhole ? levels : [])
        {
            answer.Add("quantile", () => passage.Quantile(p), new Coordinate("p", p));
        }

        return answer.Build();
    }

    /// <inheritdoc/>
    public override PathQuestion ReadOffPaths(SolverContext context) =>
        new RandomTime(DemandOf(context).FirstDisappointment) { Times = context.Options.Numbers("times"), Quantiles = context.Options.Numbers("quantiles") };

    private static Demand DemandOf(SolverContext context) => new(context.Options.Number("demandRate"), context.Options.Distribution("holding"));
}
