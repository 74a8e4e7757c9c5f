using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Simulation;
using PetriRel.Solving;

namespace PetriRel.Plugins.Availability;

/// <summary>How available is the system in the long run, and how often does it fail?</summary>
public sealed class SteadyStateSolver : Solver
{
    /// <summary>A large chain is first solved as if no measure rested on a smaller chance than this, which saves half the work.</summary>
    private const double Rare = 1e-7;

    private const int FewPhases = 20_000;

    /// <inheritdoc/>
    public override SolverDeclaration Declaration { get; } = new(
        "steady-state",
        "Availability, failure frequency, rewards and throughputs in the long run.",
        [],
        [
            new("availability", "The fraction of time that the net is up.") { NeedsUp = true },
            new("unavailability", "The fraction of time that it is down.") { NeedsUp = true, HeldRelatively = true },
            new("mut", "The mean length of an up period.") { NeedsUp = true, HeldRelatively = true },
            new("mdt", "The mean length of a down period.") { NeedsUp = true, HeldRelatively = true },
            new("failure-frequency", "How often per unit of time it goes from up to down.") { NeedsUp = true, HeldRelatively = true },
            new("reward", "The mean rate of each reward.", "reward"),
            new("throughput", "How often per unit of time each transition fires.", "transition") { HeldRelatively = true },
            new("tokens", "The mean number of tokens in each place.", "place"),
        ]);

    /// <inheritdoc/>
    public override Solution Solve(SolverContext context)
    {
        var space = context.StateSpace;
        (string Method, List<Row> Rows, double Shortfall)? best = null;
        bool Try(Route route, double tolerance, double rare)
        {
            try
            {
                var (method, longRun) = LongRunOn(route, tolerance, rare, context.Cancellation);
                var rows = new LongRunRows(context, space, Gathered(space.Process, route, longRun)).All();
                double shortfall = Declaration.Shortfall(rows, context.Tolerance);
                best = best?.Shortfall <= shortfall ? best : (route.Phrase(method), rows, shortfall);
                return shortfall <= 1;
            }
            catch (OutOfReachException)
            {
                return false;
            }
        }

        // A ratio has the errors of both its parts. If a chain's first try falls short, rare states or rewards that cancel are the likely cause.
        double first = context.Tolerance / (context.Wants("mut") || context.Wants("mdt") ? 2.5 : 1.25);
        foreach (var route in Route.All(context, space.Process, FewPhases))
        {
            if (Try(route, first, Rare) || (route.Kernel is null && Try(route, first / 100, 0)))
            {
                break;
            }
        }

        return best is var (used, found, _) ? RowRules.Finish(context, used, found, ReadOffPaths(context)) : context.Simulate(ReadOffPaths(context));
    }

    /// <inheritdoc/>
    public override PathQuestion ReadOffPaths(SolverContext context) => new LongRunMeasures(averages =>
    [
        .. context.HasUp ? LongRunRows.OfPeriods(context, averages.Up, averages.Down, () => averages.Failures) : [],
        .. context.RewardNames.Select((name, index) => new Row("reward", averages.Reward(index), new Coordinate("reward", name))),
        .. context.TransitionNames.Select((name, index) => new Row("throughput", averages.Throughput(index), new Coordinate("transition", name))),
        .. context.PlaceNames.Select((name, index) => new Row("tokens", averages.Tokens(index), new Coordinate("place", name))),
    ]);

    private static (string Method, KernelLongRun LongRun) LongRunOn(Route route, double tolerance, double rare, CancellationToken cancellation)
    {
        if (route.Kernel is { } kernel)
        {
            return ("the Markov chain embedded at regenerations", kernel.LongRun(tolerance));
        }

        var time = route.Process.ToMarkovChain().LongRunAbove(rare, route.Process.InitialVector(), tolerance, cancellation);
        return (time.Method, new(time, []));
    }

    /// <summary>Sums a long run over the phases, to give that of the process they came from.</summary>
    private static KernelLongRun Gathered(ClockedProcess process, Route route, KernelLongRun expanded)
    {
        if (route.Phases is not { } phases)
        {
            return expanded;
        }

        EstimateVector Sum(EstimateVector vector, Func<int, double> weightOf, double weightError)
        {
            var sums = new Estimate[process.StateCount];
            for (int state = 0; state < vector.Count; state++)
            {
                if (weightOf(state) is var weight and > 0)
                {
                    sums[phases.Origins[state]] += vector[state] * new Estimate(weight, weight * weightError, ErrorKind.Bound);
                }
            }

            return new(Array.ConvertAll(sums, sum => sum.Value), Array.ConvertAll(sums, sum => double.IsNaN(sum.Error) ? double.PositiveInfinity : sum.Error), vector.Kind);
        }

        EstimateVector Firings(Clock clock, int number) => clock.Delay.Phases is null && expanded.ClockFirings.Count > 0
            ? Sum(expanded.ClockFirings[number], _ => 1, 0)
            : Sum(expanded.States, state => phases.FiringRate(state, number), phases.Process.WeightError);
        return new(Sum(expanded.States, _ => 1, 0), [.. process.Clocks.Select(Firings)]);
    }
}
