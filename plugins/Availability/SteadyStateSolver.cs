using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Reachability;
using PetriRel.Simulation;
using PetriRel.Solving;

namespace PetriRel.Plugins.Availability;

/// <summary>How available is the system in the long run, and how often does it fail?</summary>
public sealed class SteadyStateSolver : Solver
{
    /// <summary>A large chain is first solved as if no measure rested on a smaller chance than this, which saves half the work.</summary>
    private const double Rare = 1e-7;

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
        bool Try(Func<(string Method, KernelLongRun LongRun)> solve)
        {
            var (method, longRun) = solve();
            var rows = new LongRunRows(context, space, longRun).All();
            double shortfall = Declaration.Shortfall(rows, context.Tolerance);
            best = best?.Shortfall <= shortfall ? best : (method, rows, shortfall);
            return shortfall <= 1;
        }

        // A ratio has the errors of both its parts. If the first try falls short, rare states or rewards that cancel are the likely cause.
        double tolerance = context.Tolerance / (context.Wants("mut") || context.Wants("mdt") ? 2.5 : 1.25);
        bool ByChain(PhaseExpansion? phases) => Try(() => OnChain(context, space, phases, tolerance, Rare))
            || (best?.Shortfall < double.PositiveInfinity && Try(() => OnChain(context, space, phases, tolerance / 100, 0)));
        bool ByKernel(Kernel kernel)
        {
            try
            {
                return Try(() => ("the Markov chain embedded at regenerations", kernel.LongRun(tolerance)));
            }
            catch (OutOfReachException)
            {
                return false;
            }
        }

        _ = Routes.For(context, space.Process, ByChain, ByKernel).Any(met => met);
        return best is var (used, found, _) ? Routes.Finish(context, used, found, ReadOffPaths(context)) : context.Simulate(ReadOffPaths(context));
    }

    /// <inheritdoc/>
    public override PathQuestion ReadOffPaths(SolverContext context) => new LongRunMeasures(averages =>
    [
        .. context.HasUp ? LongRunRows.OfPeriods(context, averages.Up, averages.Down, () => averages.Failures) : [],
        .. context.RewardNames.Select((name, index) => new Row("reward", averages.Reward(index), new Coordinate("reward", name))),
        .. context.TransitionNames.Select((name, index) => new Row("throughput", averages.Throughput(index), new Coordinate("transition", name))),
        .. context.PlaceNames.Select((name, index) => new Row("tokens", averages.Tokens(index), new Coordinate("place", name))),
    ]);

    private static (string, KernelLongRun) OnChain(SolverContext context, StateSpace space, PhaseExpansion? phases, double tolerance, double rare)
    {
        var process = phases?.Process ?? space.Process;
        var time = process.ToMarkovChain().LongRun(process.InitialVector(), tolerance, rare, context.Cancellation);
        if (phases is null)
        {
            return (time.Method, new(time, []));
        }

        EstimateVector Gathered(Func<int, double> weightOf, double weightError)
        {
            var sums = new Estimate[space.Count];
            for (int state = 0; state < time.Count; state++)
            {
                if (weightOf(state) is var weight and > 0)
                {
                    sums[phases.Origins[state]] += time[state] * new Estimate(weight, weight * weightError, ErrorKind.Bound);
                }
            }

            return new(Array.ConvertAll(sums, sum => sum.Value), Array.ConvertAll(sums, sum => double.IsNaN(sum.Error) ? double.PositiveInfinity : sum.Error));
        }

        return (Routes.Phrase(phases, time.Method), new(
            Gathered(_ => 1, 0),
            [.. space.Process.Clocks.Select((_, clock) => Gathered(state => phases.FiringRate(state, clock), process.WeightError))]));
    }
}
