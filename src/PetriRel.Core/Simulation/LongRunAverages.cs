using PetriRel.Numerics;

namespace PetriRel.Simulation;

/// <summary>Simulated averages over a long time. One that cannot be told has an infinite error, and the host leaves out the rows made from it.</summary>
public sealed class LongRunAverages
{
    private readonly LongRun[] runs = [];
    private readonly LongRun[][] byClass = [];
    private readonly LongRunLayout layout;
    private readonly Estimate[] averages;

    internal LongRunAverages(LongRun[] runs, LongRunLayout layout, double warmUp, double tolerance)
    {
        (this.runs, this.layout) = (runs, layout);
        byClass = [.. runs.GroupBy(run => run.Class).Select(same => same.ToArray())];
        var tallies = Enumerable.Range(0, layout.Count).Select(quantity => Tally.Of(runs.Select(run => run.Average(quantity)))).ToArray();
        averages = [.. tallies.Select((tally, quantity) => Remembers(quantity, tally)
            ? tally.Spread <= tolerance * Math.Max(1, Math.Abs(tally.Mean))
                ? tally.Interval(Reach(quantity, tally, warmUp)).Widened(tally.Spread)
                : Simulator.Unknown
            : tally.Interval(Reach(quantity, tally, warmUp)))];

        // A long tail outlasts a few runs, which may then be anywhere among the others. A slow clock outlasts most, and nothing is known.
        double outlasted = runs.Count(run => run.IsOutlasted) / (double)runs.Length;
        averages = [.. averages.Zip(
            tallies, (average, tally) => outlasted > WindowTest.MostOutlasted ? Simulator.Unknown : average.Widened(outlasted * tally.Spread))];
        IsSettled = Array.TrueForAll(averages, average => double.IsFinite(average.Error));

        // In a net that has not settled, what was never seen may yet be common.
        averages =
            [.. averages.Select((average, quantity) => IsSettled || tallies[quantity].Spread > 1e-9 * Math.Abs(average.Value) ? average : Simulator.Unknown)];
    }

    /// <summary>Averages of which only the outages are known.</summary>
    internal LongRunAverages(LongRunLayout layout, Estimate down, Estimate failures)
    {
        (this.layout, averages) = (layout, [.. Enumerable.Repeat(Simulator.Unknown, layout.Count)]);
        (averages[LongRunLayout.Up], averages[LongRunLayout.Down], averages[LongRunLayout.Failures]) = (Estimate.Exact(1) - down, down, failures);
    }

    /// <summary>The fraction of time that the net is up.</summary>
    public Estimate Up => Bounded(LongRunLayout.Up, 1);

    /// <summary>The fraction of time that it is down.</summary>
    public Estimate Down => Bounded(LongRunLayout.Down, 1);

    /// <summary>The changes from up to down per unit time.</summary>
    public Estimate Failures => Tally.AboveZero(averages[LongRunLayout.Failures]);

    internal bool IsSettled { get; }

    internal bool HasSeveralEnds => byClass.Length > 1;

    /// <summary>A reward's mean rate.</summary>
    public Estimate Reward(int reward) => averages.AsSpan(LongRunLayout.Rewards..layout.Places)[reward];

    /// <summary>A place's mean number of tokens.</summary>
    public Estimate Tokens(int place) => Tally.AboveZero(averages.AsSpan(layout.Places..layout.Transitions)[place]);

    /// <summary>A transition's firings per unit time.</summary>
    public Estimate Throughput(int transition) => Tally.AboveZero(averages.AsSpan(layout.Transitions)[transition]);

    private Estimate Bounded(int quantity, double most) =>
        double.IsFinite(averages[quantity].Error) ? Tally.AboveZero(averages[quantity].Within(0, most)) : averages[quantity];

    /// <summary>
    /// How far one run's average could be moved by a rare event. The warm-ups of the scrambled runs show the size of such events.
    /// Where nothing ever varied, it is taken to last one stay or to fire once.
    /// </summary>
    private double Reach(int quantity, Tally tally, double warmUp)
    {
        double excursion = runs.Max(run => Math.Abs(run.WarmUp(quantity) - (run.Average(quantity) * run.WarmUpTime)));
        double window = 2 * runs.Select(run => run.Window).Order().ElementAt(runs.Length / 2);
        double seen = Math.Max(tally.Spread, HasSeveralEnds ? 0 : excursion / window);
        bool counts = quantity == LongRunLayout.Failures || quantity >= layout.Transitions;
        return seen > 1e-9 * Math.Abs(tally.Mean) ? seen : counts ? 1 / window : Math.Max(1, Math.Abs(tally.Mean)) / warmUp;
    }

    /// <summary>Whether runs in one class still show where they started: by two windows that agree too well, by a drift, or by being scrambled.</summary>
    private bool Remembers(int quantity, Tally tally)
    {
        Tally plain = default, scrambled = default;
        WindowTest windows = default;
        foreach (var same in byClass)
        {
            double mean = same.Average(run => run.Average(quantity));
            foreach (var run in same)
            {
                (run.IsScrambled ? ref scrambled : ref plain).Add(run.Average(quantity) - mean);
                windows.Add(run.Average(quantity) - mean, run.Drift(quantity));
            }
        }

        double rounding = 1e-11 * (Math.Abs(tally.Mean) + tally.Spread);
        return windows.Remembers(rounding)
            || Math.Abs(plain.Mean - scrambled.Mean) > (WindowTest.Score * double.Hypot(plain.StandardError, scrambled.StandardError)) + rounding;
    }
}
