using System.Runtime.InteropServices;
using PetriRel.Numerics;
using PetriRel.Solving;

namespace PetriRel.Simulation.Splitting;

/// <summary>Estimates one goal by splitting, once a pilot has found its failures rare and has learned how to reach them.</summary>
internal sealed class SplitRun(Simulator simulator, CellTable cells, double stayTime)
{
    /// <summary>An interval is given only if the sum is as evenly spread as that of this many equal histories, or of half of all.</summary>
    private const double LeastEffectiveCount = 100;

    private const int FirstRuns = 128, FirstWarmUp = 200, FirstWindow = 200;

    /// <summary>Why the last result has no value, if that is so.</summary>
    public string? Doubt { get; private set; }

    /// <summary>Rows from the means of some readings of the score up to a horizon.</summary>
    public IReadOnlyList<Row> ByHorizon(IReadOnlyList<Func<Score, double>> readings, Func<Estimate[], IReadOnlyList<Row>> rows)
    {
        var totals = new Tally[readings.Count];
        double[] Play(Block block)
        {
            var (splitter, tallies) = (new Splitter(cells, block.Random, block.Meter), new Tally[readings.Count]);
            for (long count = 0; count < block.Count; count++)
            {
                block.Meter.Allow(simulator.PathLimit);
                splitter.Score.Clear();
                splitter.Begin(cells.Goal.Horizon);
                for (int index = 0; index < tallies.Length; index++)
                {
                    tallies[index].Add(readings[index](splitter.Score));
                }
            }

            return Tally.Pack(tallies);
        }

        return new Rounds(simulator, FormattableString.Invariant($"splitting {cells.Goal.Horizon} {cells.Goal.IsAtHorizon}")).Replicate(
            Play, block => Tally.AddPacked(totals, block), () => rows(Array.ConvertAll(totals, tally => IsTrusted(tally) ? tally.Interval(tally.Spread) : Simulator.Unknown)), 256);
    }

    /// <summary>
    /// Rows from the share of down time, the failures in a unit of time and, where a history ends at its first failure, the mean time to that.
    /// Each run warms up and then measures two windows. A round starts afresh with more and longer runs.
    /// </summary>
    public IReadOnlyList<Row> InLongRun(ClosedClasses? classes, Func<Estimate, Estimate, Estimate, IReadOnlyList<Row>> rows)
    {
        Rounds rounds = new(simulator, $"splitting {cells.Goal.EndsAtFailure}");
        var (runs, warmUp, window, growth) = ((double)FirstRuns, FirstWarmUp * stayTime, FirstWindow * stayTime, 0.0);
        IReadOnlyList<Row> reached = [];
        while (rounds.Run(runs, growth * rounds.LastWork, block => Play(block, classes, warmUp, window)) is { } blocks)
        {
            Run[] all = [.. blocks.SelectMany(block => MemoryMarshal.Cast<double, Run>(block).ToArray())];
            Doubt = null;
            var (down, failures) = (cells.Goal.EndsAtFailure ? Simulator.Unknown : Ratio(all, part => part.DownTime), Ratio(all, part => part.Failures));

            // The mean is that of the warm-up, which lasts at most twice its nominal length, and of the slow decay after it.
            var early = Tally.Of(all.Select(run => run.EarlyFailures));
            var mean = (Estimate.Exact(1) - early.Interval(early.Spread)) / failures;
            reached = rows(down, failures, mean.HasValue ? (mean + Estimate.Exact(warmUp)).Widened(warmUp) : Simulator.Unknown);
            var (shortfall, affordable) = (simulator.Shortfall(reached, rounds.Spent), (simulator.MostWork - rounds.Spent) / rounds.LastWork);
            if (shortfall <= 1 || affordable < 1.5)
            {
                break;
            }

            growth = Math.Min(Math.Min(Math.Max(2, 1.2 * shortfall), affordable), Math.Min(Doubt is null ? double.PositiveInfinity : 6, rounds.MostGrowth(rounds.LastWork)));
            double more = Doubt is null ? Rounds.LeastBlocks * Math.Floor(runs * Math.Sqrt(growth) / Rounds.LeastBlocks) : runs, longer = growth * runs / more;
            (runs, warmUp, window) = Doubt is null && cells.Goal.EndsAtFailure ? (more, warmUp, (longer * window) + ((longer - 1) * 0.75 * warmUp)) : (more, longer * warmUp, longer * window);
        }

        return reached;
    }

    private bool IsTrusted(Tally tally)
    {
        bool isEven = tally.EffectiveCount >= Math.Min(LeastEffectiveCount, tally.Count / 2.0);
        Doubt = isEven ? Doubt : tally.Mean == 0 ? "No retrial reached a failure." : "A few histories carry most of the weight, so their spread says too little.";
        return isEven;
    }

    private double[] Play(Block block, ClosedClasses? classes, double warmUp, double window)
    {
        var (splitter, runs) = (new Splitter(cells, block.Random, block.Meter), new Run[block.Count]);
        Part Window()
        {
            splitter.Score.Clear();
            if (!splitter.HasEnded)
            {
                splitter.Continue(window);
            }

            return new(splitter.Score.Time, splitter.Score.DownTime[0], splitter.Score.Failures[0]);
        }

        foreach (ref var run in runs.AsSpan())
        {
            // A warm-up of random length starts a periodic net at any point of its period.
            block.Meter.Allow(simulator.PathLimit);
            splitter.Score.Clear();
            splitter.Begin(warmUp * (1 + block.Random.NextDouble()));
            var (early, isSettled, first) = (splitter.Score.Failures[0], classes is null || classes.Of(splitter.Main.Marking.Tokens) is not null, Window());
            long serial = splitter.Main.Clocks.Serial;
            run = new(early, first, Window(), isSettled && (splitter.HasEnded || !splitter.Main.Clocks.HasRunOnSince(serial)) ? 0 : 1);
        }

        return MemoryMarshal.Cast<Run, double>(runs).ToArray();
    }

    /// <summary>A total over all time, by the delta method. Retrials count towards that time too, which covers states that are rare but last long.</summary>
    private Estimate Ratio(Run[] runs, Func<Part, double> total)
    {
        var totals = Tally.Of(runs.Select(run => total(run.First) + total(run.Second)));
        double time = runs.Average(run => run.First.Time + run.Second.Time), ratio = totals.Mean / time, outlasted = runs.Average(run => run.Outlasted);
        Tally residuals = default;
        WindowTest windows = default;
        foreach (var run in runs)
        {
            var (first, second) = ((total(run.First) - (ratio * run.First.Time)) / time, (total(run.Second) - (ratio * run.Second.Time)) / time);
            residuals.Add(first + second);
            windows.Add(first + second, second - first);
        }

        if (outlasted > WindowTest.MostOutlasted || (IsTrusted(totals) && windows.Remembers(1e-11 * ratio)))
        {
            Doubt = "The net does not forget its start within the time that can be simulated.";
            return Simulator.Unknown;
        }

        return IsTrusted(totals) ? residuals.Interval(residuals.Spread).Widened(outlasted * residuals.Spread) with { Value = ratio } : Simulator.Unknown;
    }

    private readonly record struct Part(double Time, double DownTime, double Failures);

    private readonly record struct Run(double EarlyFailures, Part First, Part Second, double Outlasted);
}
