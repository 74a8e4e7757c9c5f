using PetriRel.Kernels;
using PetriRel.Parts;
using PetriRel.Planning;
using PetriRel.Simulation;
using PetriRel.Solving;

namespace PetriRel.Plugins.Availability;

/// <summary>How long until the system first fails?</summary>
public sealed class ReliabilitySolver : Solver
{
    /// <summary>The unreliability of an unbounded net need not keep its digits below this chance, or if that takes more states than this.</summary>
    private const double LeastChance = 1e-60, MostStates = 300_000;

    /// <inheritdoc/>
    public override SolverDeclaration Declaration { get; } = new(
        "reliability",
        "The time until the net is first down.",
        [
            new("times", OptionKind.Numbers, "The mission times.") { Range = NumberRange.NonNegative },
            new("quantiles", OptionKind.Numbers, "The chances of failure for which the time is wanted.") { Range = NumberRange.OpenFraction },
        ],
        [
            new("mttf", "The mean time to the first failure; infinite if the net may never fail.")
            {
                Title = "Mean time to failure",
                Unit = MeasureUnit.Time,
                IsHeadline = true,
                NeedsUp = true,
                ReadsOnlyUp = true,
            },
            new("reliability", "The chance of no failure up to time t.", "t")
            {
                Title = "Chance of no failure by {t}",
                Unit = MeasureUnit.Probability,
                IsHeadline = true,
                NeedsUp = true,
                ReadsOnlyUp = true,
            },
            new("unreliability", "The chance of a failure by time t.", "t")
            {
                Title = "Chance of a failure by {t}",
                Unit = MeasureUnit.Probability,
                IsHeadline = true,
                NeedsUp = true,
                ReadsOnlyUp = true,
                HeldRelatively = true,
            },
            new("quantile", "The least time by which the net has failed with chance p.", "p")
            {
                Title = "Time to a {p:%} chance of failure",
                Unit = MeasureUnit.Time,
                IsHeadline = true,
                NeedsUp = true,
                ReadsOnlyUp = true,
            },
        ])
    {
        Title = "Time to the first failure",
    };

    /// <inheritdoc/>
    public override IReadOnlyList<Type> Questions { get; } = [typeof(PassageQuestion)];

    /// <inheritdoc/>
    public override bool EndsAtFirstFailure => true;

    /// <inheritdoc/>
    public override Solution Solve(SolverContext context)
    {
        var times = context.Options.Numbers("times");
        double? horizon = times.Count > 0 && (context.Wants("reliability") || context.Wants("unreliability")) ? times[^1] : null;
        ExploredSpace Explore(double? allowedMiss) => context.Explore(horizon, allowedMiss, Down);
        FirstPassage Failure(ExploredSpace part) =>
            FirstPassage.Of(new PassageQuestion(part.Space.Process, Down(part.Space), context.Tolerance / (part.Missed > 0 ? 2 : 1)), context.Planner);
        var explored = Explore(null);
        var failure = Failure(explored);

        // Each further part is left far less often, until the unreliability at the earliest time has its digits.
        double earliest = context.Wants("unreliability") ? times.FirstOrDefault(t => t > 0) : 0;
        while (explored.Missed > 0 && earliest > 0 && explored.Space.Count <= Math.Min(MostStates, context.MaxStates / 10)
            && Math.Max(failure.Cdf(earliest).Value, LeastChance) * context.Tolerance / 4 is var allowed && explored.Missed > allowed)
        {
            explored = Explore(Math.Max(allowed, explored.Missed / 1e9));
            failure = Failure(explored);
        }

        if (explored.Space is { IsComplete: true, Graph.VanishingCount: > 0 } whole && Array.TrueForAll(whole.Up(), up => up))
        {
            context.Warn(
                "The net never fails, so its mttf is infinite: it is up in every tangible marking. "
                + "Being down in a vanishing marking does not count, since no time passes there. To count it, give the immediate that ends it a delay.");
        }

        return Rows(context, failure, explored);
    }

    /// <inheritdoc/>
    public override Solution SolveByParts(SolverContext context, IndependentParts parts) => Rows(context, parts.FirstFailure(), null);

    private Solution Rows(SolverContext context, FirstPassage failure, ExploredSpace? explored)
    {
        IReadOnlyList<double> times = context.Options.Numbers("times"), levels = context.Options.Numbers("quantiles");
        var answer = new SolutionBuilder(context) { Explored = explored };
        bool whole = answer.Allows(["mttf", .. levels.Take(1).Select(_ => "quantile")]);
        if (whole)
        {
            answer.Add("mttf", () => failure.Mean);
        }

        answer.AddCdf("unreliability", failure.Cdf, times);
        foreach (double t in times)
        {
            answer.Add("reliability", () => failure.Survival(t).Widened(t > 0 ? explored?.Missed ?? 0 : 0), new Coordinate("t", t));
        }

        foreach (double p in whole ? levels : [])
        {
            answer.Add("quantile", () => failure.Quantile(p), new Coordinate("p", p));
        }

        var solution = answer.Build();
        return solution with { Rows = [.. solution.Rows.OrderBy(row => Declaration.Measures.TakeWhile(measure => measure.Name != row.Measure).Count())] };
    }

    /// <inheritdoc/>
    public override PathQuestion ReadOffPaths(SolverContext context) => new RandomTime(FirstFailure)
    {
        Times = context.Options.Numbers("times"),
        Quantiles = context.Options.Numbers("quantiles"),
        IsFirstFailure = true,
        Mean = "mttf",
        Cdf = "unreliability",
        Survival = "reliability",
    };

    private static bool[] Down(Reachability.StateSpace space) => Array.ConvertAll(space.Up(), up => !up);

    private static double FirstFailure(SamplePath path)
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
}
