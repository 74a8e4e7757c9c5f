using PetriRel.Numerics;
using PetriRel.Parts;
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
        [
            new("times", OptionKind.Numbers, "The times at which the values are wanted.") { Required = true, Range = NumberRange.NonNegative },
            new("discount", OptionKind.Number, "The rate per unit of time at which accumulated rewards are discounted to time 0.")
            {
                Default = "0",
                Range = NumberRange.NonNegative,
            },
            new("levels", OptionKind.Numbers, "The amounts at which to give the cdf of each accumulated reward."),
        ],
        [
            new("availability", "The chance that the net is up at time t.", "t")
            {
                Title = "Availability at {t}",
                Unit = MeasureUnit.Probability,
                IsHeadline = true,
                NeedsUp = true,
                ReadsOnlyUp = true,
            },
            new("unavailability", "The chance that it is down at time t.", "t")
            {
                Title = "Unavailability at {t}",
                Unit = MeasureUnit.Probability,
                IsHeadline = true,
                NeedsUp = true,
                ReadsOnlyUp = true,
                HeldRelatively = true,
            },
            new("interval-availability", "The mean fraction of the time up to t that it is up.", "t")
            {
                Title = "Mean availability up to {t}",
                Unit = MeasureUnit.Probability,
                IsHeadline = true,
                NeedsUp = true,
                ReadsOnlyUp = true,
            },
            new("reward", "The mean rate of each reward at time t, without its impulses.", "reward", "t") { Title = "Mean rate of {reward} at {t}" },
            new("accumulated-reward", "The mean of each reward earned by time t.", "reward", "t")
            {
                Title = "Mean total of {reward} by {t}",
                IsHeadline = true,
            },
            new("tokens", "The mean number of tokens in each place at time t.", "place", "t") { Title = "Mean tokens in {place} at {t}" },
            new("interval-unavailability", "The mean fraction of the time up to t that it is down: PFDavg.", "t")
            {
                Title = "Mean unavailability up to {t}",
                Unit = MeasureUnit.Probability,
                IsHeadline = true,
                NeedsUp = true,
                ReadsOnlyUp = true,
                HeldRelatively = true,
            },
            new("failures", "The mean number of moves from up to down by time t.", "t")
            {
                Title = "Mean number of failures by {t}",
                IsHeadline = true,
                NeedsUp = true,
                ReadsOnlyUp = true,
            },
            new("firings", "The mean number of firings of each transition by time t.", "transition", "t")
            {
                Title = "Mean firings of {transition} by {t}",
                OnRequest = true,
            },
            new("probability", "The chance of each marking at time t.", "marking", "t")
            {
                Title = "Chance of {marking} at {t}",
                Unit = MeasureUnit.Probability,
                OnRequest = true,
                ReadsMarkings = true,
            },
            new("cdf", "The chance that a reward earned by time t is at most a level.", "reward", "t", "level")
            {
                Title = "Chance that {reward} totals at most {level} by {t}",
                Unit = MeasureUnit.Probability,
            },
        ])
    {
        Title = "Over time",
    };

    /// <inheritdoc/>
    public override IReadOnlyList<Type> Questions { get; } = [typeof(TransientQuestion), typeof(RewardQuestion)];

    /// <inheritdoc/>
    public override Solution Solve(SolverContext context)
    {
        // A first part that is just too small shows, against the next, how fast an unbounded net's measures converge.
        var explored = context.Explore(context.Options.Numbers("times").DefaultIfEmpty().Max(), Math.Min(0.01, 10 * context.Tolerance));
        var found = explored.Space.IsComplete ? new TransientRows(context, explored.Space, context.Tolerance).Solve() : SolveUnbounded(context, explored);
        return new SolutionBuilder(context).AddRange(found).Build();
    }

    /// <inheritdoc/>
    public override PathQuestion ReadOffPaths(SolverContext context) => new TransientPaths(context).Question;

    /// <inheritdoc/>
    public override Solution? SolveByParts(SolverContext context, IndependentParts parts)
    {
        var (answer, times) = (new SolutionBuilder(context), context.Options.Numbers("times"));
        if (context.Wants("cdf") && context.Options.Numbers("levels").Count * context.RewardNames.Count > 0)
        {
            return null;
        }

        Estimate Find(Series one, double t) => one.Measure == "accumulated-reward" && context.Options.Number("discount") > 0 ? Estimate.Unknown
            : answer.Find(() => one.IsAccumulatedAt(t) ? parts.Accumulated(one.Observable, t) : parts.At(one.Observable, t));
        return answer.AddRange([.. Series.Wanted(context).SelectMany(one => times.Select(t => one.RowAt(t, Find(one, t))))]).Build();
    }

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
                row.At.First(key => key.Key == "t").Number == 0 || !double.IsFinite(row.Estimate.Error) ? row.Estimate
                : row.Measure == "cdf" || (row.At.Count == 1 && row.Measure != "failures") ? row.Estimate.Widened(deeper.Missed).AsChance()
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
