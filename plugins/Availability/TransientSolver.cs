using PetriRel.Numerics;
using PetriRel.Simulation;
using PetriRel.Solving;

namespace PetriRel.Plugins.Availability;

/// <summary>How available is the system at a given time, and what has it earned by then?</summary>
public sealed class TransientSolver : Solver
{
    /// <summary>An unbounded net is not explored further for the digits of a tiny chance, once the part is left this rarely or is this large.</summary>
    private const double LeastMissed = 1e-70, MostStates = 300_000;

    /// <inheritdoc/>
    public override SolverDeclaration Declaration { get; } = new(
        "transient",
        "Availability, rewards and tokens at given times.",
        [new("times", OptionKind.Numbers, "The times.") { Required = true, Range = NumberRange.NonNegative }],
        [
            new("availability", "The chance that the net is up at time t.", "t") { NeedsUp = true },
            new("unavailability", "The chance that it is down at time t.", "t") { NeedsUp = true, HeldRelatively = true },
            new("interval-availability", "The mean fraction of the time up to t that it is up.", "t") { NeedsUp = true },
            new("reward", "The mean rate of each reward at time t.", "reward", "t"),
            new("accumulated-reward", "The mean of each reward earned by time t.", "reward", "t"),
            new("tokens", "The mean number of tokens in each place at time t.", "place", "t"),
        ]);

    /// <inheritdoc/>
    public override Solution Solve(SolverContext context)
    {
        // A first part that is just too small shows, against the next, how fast an unbounded net's measures converge.
        var explored = Explored.For(context, context.Options.Numbers("times").DefaultIfEmpty().Max(), Math.Min(0.01, 10 * context.Tolerance));
        var found = explored.Space.IsComplete ? new TransientRows(context, explored.Space, context.Tolerance).Solve() : SolveUnbounded(context, explored);
        return found is null ? context.Simulate(ReadOffPaths(context)) : RowRules.Finish(context, found.Method, found.Rows, ReadOffPaths(context));
    }

    /// <inheritdoc/>
    public override PathQuestion ReadOffPaths(SolverContext context) => TransientPaths.For(context);

    /// <summary>
    /// The chance of leaving the explored part bounds what a probability misses. Rewards and tokens have no bound beyond it,
    /// so their error is estimated from a part that is left far less often.
    /// </summary>
    private Solution SolveUnbounded(SolverContext context, Explored explored)
    {
        double horizon = context.Options.Numbers("times").DefaultIfEmpty().Max();
        Solution On(Explored part) => new TransientRows(context, part.Space, context.Tolerance / 16).Solve()!;
        for (var (before, shortfall) = (On(explored), 1.0); ;)
        {
            var deeper = explored.Missed == 0 ? explored : Explored.For(context, horizon, Math.Max(LeastMissed, explored.Missed / shortfall) / 1e3);
            var now = explored.Missed == 0 ? before : On(deeper);
            Estimate Widened(Row row, Row earlier) =>
                row.At[^1].Number == 0 ? row.Estimate
                : row.At.Count == 1 ? row.Estimate.Widened(deeper.Missed).AsChance()
                : row.Estimate.Widened(Math.Abs(row.Estimate.Value - earlier.Estimate.Value) + (deeper.Missed * Math.Max(1, Math.Abs(row.Estimate.Value)))) with { Kind = ErrorKind.Estimate };

            List<Row> rows = [.. now.Rows.Zip(before.Rows, (row, earlier) => row with { Estimate = Widened(row, earlier) })];
            shortfall = Declaration.Shortfall(rows, context.Tolerance);
            if (shortfall <= Math.Max(1, 4 * Declaration.Shortfall(now.Rows, context.Tolerance))
                || deeper.Missed <= LeastMissed || deeper.Space.Count > Math.Min(MostStates, context.MaxStates / 10))
            {
                return new($"{now.Method}, on the markings that matter by the last time", rows);
            }

            (explored, before, shortfall) = (deeper, now, Math.Min(shortfall, 1e6));
        }
    }
}
