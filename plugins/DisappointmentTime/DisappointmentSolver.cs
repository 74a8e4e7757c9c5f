using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;
using PetriRel.Reachability;
using PetriRel.Simulation;
using PetriRel.Solving;

namespace PetriRel.Plugins.DisappointmentTime;

/// <summary>Gaver's and Osaki's question: when does a user first find the system down?</summary>
public sealed class DisappointmentSolver : Solver
{
    private const int MostExpandedStates = 2000;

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
            new("mean", "The mean time to the first disappointment.") { NeedsUp = true },
            new("cdf", "The chance of a disappointment by time t.", "t") { NeedsUp = true },
            new("quantile", "The least time by which there has been one with chance p.", "p") { NeedsUp = true },
        ]);

    /// <inheritdoc/>
    public override Solution Solve(SolverContext context)
    {
        var times = context.Options.Numbers("times");
        var explored = Explored.For(context, context.Wants("cdf") && times.Count > 0 ? times[^1] : null);
        if ((ByJoining(context, explored.Space) ?? ByOsaki(context, explored.Space)) is not { } route)
        {
            return context.Simulate(ReadOffPaths(context));
        }

        var levels = context.Options.Numbers("quantiles");
        bool isWhole = explored.Allows(context, levels.Count > 0 ? ["mean", "quantile"] : ["mean"]);
        Answer answer = new(context) { Missed = explored.Missed };
        if (isWhole)
        {
            answer.Add("mean", route.Mean);
        }

        answer.AddCdf("cdf", route.Cdf, times);
        foreach (double p in isWhole ? levels : [])
        {
            answer.Add("quantile", () => route.Quantile(p, context.Tolerance), new Coordinate("p", p));
        }

        return answer.Finish($"{route.Name}: {route.Passage.Method}", ReadOffPaths(context));
    }

    /// <inheritdoc/>
    public override PathQuestion ReadOffPaths(SolverContext context) =>
        new RandomTime(DemandOf(context).FirstDisappointment) { Times = context.Options.Numbers("times"), Quantiles = context.Options.Numbers("quantiles") };

    private static Demand DemandOf(SolverContext context) => new(context.Options.Number("demandRate"), context.Options.Distribution("holding"));

    private static Route? ByJoining(SolverContext context, StateSpace space)
    {
        var (joined, target) = DemandOf(context).Join(space.Process, space.Up(), context.MaxStates, context.Cancellation);
        var passage = FirstPassage.To(joined, target, context.Tolerance, context.Cancellation)
            ?? (joined.ExpandPhasesWherePossible(MostExpandedStates, context.Cancellation) is { } expanded
                ? FirstPassage.To(expanded.Process, expanded.Lift(target), context.Tolerance, context.Cancellation)
                : null);
        return passage is null ? null : new("the net joined with its demand", passage, 0, []);
    }

    private static Route? ByOsaki(SolverContext context, StateSpace space)
    {
        try
        {
            return OsakiProcess.Of(space.Process, space.Up(), DemandOf(context), context.Tolerance, context.Cancellation) is { } osaki
                && FirstPassage.To(osaki.Process, osaki.Target, context.Tolerance / 2, context.Cancellation) is { } passage
                    ? new("Osaki's renewal at each repair", passage, osaki.RelativeError, osaki.FirstUp)
                    : null;
        }
        catch (OutOfReachException)
        {
            return null;
        }
    }

    /// <summary>A passage time that stands for the disappointment time, but for a relative error in each up period's chance of disappointing.</summary>
    private sealed record Route(string Name, FirstPassage Passage, double RelativeError, IReadOnlyList<(double Chance, Distribution Time)> FirstUp)
    {
        public Estimate Mean() => Widened(Mixed(Passage.Mean, time => time.Mean), 3);

        /// <summary>Raising those chances by some fraction raises the cdf by at most that fraction.</summary>
        public Estimate Cdf(double t) => Widened(Mixed(Passage.Cdf(t), time => time.Cdf(time.FixedValue is { } step && SamplePath.IsAtOrBefore(step, t) ? step : t)), 2).Within(0, 1);

        public Estimate Quantile(double p, double tolerance) => RelativeError == 0 ? Passage.Quantile(p)
            : Widened(Mixed(Passage.Probability, _ => 1), 2) is var ever && p > ever.Value + ever.Error ? Estimate.Exact(double.PositiveInfinity)
            : Quantiles.Find(Cdf, p, Mean().Value is > 0 and < double.PositiveInfinity and var mean ? mean : 1, tolerance);

        private Estimate Mixed(Estimate later, Func<Distribution, double> first) => FirstUp.Count == 0 || double.IsInfinity(later.Value)
            ? later
            : ((Estimate.Exact(1) - Estimate.Exact(FirstUp.Sum(way => way.Chance))) * later) + Estimate.Exact(FirstUp.Sum(way => way.Chance * first(way.Time)));

        private Estimate Widened(Estimate estimate, double factor) => RelativeError == 0 || double.IsInfinity(estimate.Value)
            ? estimate
            : estimate.Widened(factor * RelativeError * estimate.Value) with { Kind = ErrorKind.Estimate };
    }
}
