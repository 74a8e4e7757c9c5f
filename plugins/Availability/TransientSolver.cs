using PetriRel.Numerics;
using PetriRel.Planning;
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
            new("availability", "The chance that the net is up at time t.", "t") { NeedsUp = true, ReadsOnlyUp = true },
            new("unavailability", "The chance that it is down at time t.", "t") { NeedsUp = true, ReadsOnlyUp = true, HeldRelatively = true },
            new("interval-availability", "The mean fraction of the time up to t that it is up.", "t") { NeedsUp = true, ReadsOnlyUp = true },
            new("reward", "The mean rate of each reward at time t.", "reward", "t"),
            new("accumulated-reward", "The mean of each reward earned by time t.", "reward", "t"),
            new("tokens", "The mean number of tokens in each place at time t.", "place", "t"),
        ]);

    /// <inheritdoc/>
    public override IReadOnlyList<Type> Questions { get; } = [typeof(TransientQuestion)];

    /// <inheritdoc/>
    public override Solution Solve(SolverContext context)
    {
        // A first part that is just too small shows, against the next, how fast an unbounded net's measures converge.
        var explored = context.Explore(context.Options.Numbers("times").DefaultIfEmpty().Max(), Math.Min(0.01, 10 * context.Tolerance));
        var found = explored.Space.IsComplete ? new TransientRows(context, explored.Space, context.Tolerance).Solve() : SolveUnbounded(context, explored);
        return new SolutionBuilder(context).AddRange(found).Build();
    }

    /// <inheritdoc/>
    public override PathQuestion ReadOffPaths(SolverContext context) => TransientPaths.For(context);

    /// <summary>
    /// The chance of leaving the explored part bounds what a probability misses. Rewards and tokens have no bound beyond it,
    /// so their error is estimated from a part that is left far less often.
    /// </summary>
    private static List<Row> SolveUnbounded(SolverContext context, ExploredSpace explored)
    {
        double horizon = context.Options.Numbers("times").DefaultIfEmpty().Max();
        List<Row> On(ExploredSpace part) => new TransientRows(context, part.Space, context.Tolerance / 16).Solve();
        for (var (before, shortfall) = (On(explored), 1.0); ;)
        {
            var deeper = explored.Missed == 0 ? explored : context.Explore(horizon, Math.Max(LeastMissed, explored.Missed / shortfall) / 1e3);
            var now = explored.Missed == 0 ? before : On(deeper);
            Estimate Widened(Row row, Row earlier) =>
                row.At[^1].Number == 0 ? row.Estimate
                : row.At.Count == 1 ? row.Estimate.Widened(deeper.Missed).AsChance()
                : row.Estimate.Widened(
                    Math.Abs(row.Estimate.Value - earlier.Estimate.Value)
                        + (deeper.Missed * Math.Max(1, Math.Abs(row.Estimate.Value)))) with
                {
                    Kind = ErrorKind.Estimate,
                };

            List<Row> rows = [.. now.Zip(before, (row, earlier) => row with { Estimate = Widened(row, earlier) })];
            shortfall = context.Shortfall(rows);
            if (shortfall <= Math.Max(1, 4 * context.Shortfall(now))
                || deeper.Missed <= LeastMissed || deeper.Space.Count > Math.Min(MostStates, context.MaxStates / 10))
            {
                return rows;
            }

            (explored, before, shortfall) = (deeper, now, Math.Min(shortfall, 1e6));
        }
    }
}
