using System.Runtime.InteropServices;
using PetriRel.Numerics;
using PetriRel.Solving;

namespace PetriRel.Simulation.Splitting;

/// <summary>Estimates one goal by splitting, once a pilot has found its failures rare and has learned how to reach them.</summary>
internal sealed class SplitRun(Simulator simulator, CellTable cells, double stayTime)
{
    /// <summary>An interval is given only if the sum is as evenly spread as that of this many equal histories, or of half of all.</summary>
    private const double LeastEffectiveCount = 100;

    private const int FirstRuns = 128, MostRuns = 500_000, FirstWarmUp = 200, FirstWindow = 100;

    private const string Unsettled = "The net does not forget its start within the time that can be simulated.";

    /// <summary>Why the last result has no value, if that is so.</summary>
    public string? Doubt { get; private set; }

    /// <summary>Rows from the means of some readings of the score up to a horizon.</summary>
    /// <param name="readings">The readings.</param>
    /// <param name="rows">Makes the rows from their means and their intervals.</param>
    public IReadOnlyList<Row> ByHorizon(IReadOnlyList<Func<Score, double>> readings, Func<double[], Estimate[], IReadOnlyList<Row>> rows)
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
            Play, block => Tally.AddPacked(
                totals, block), () => rows(
                    Array.ConvertAll(totals, tally => tally.Mean), Array.ConvertAll(
                        totals, tally => IsTrusted(tally) ? tally.Interval(tally.Spread) : Simulator.Unknown)), 256);
    }

    /// <summary>
    /// Rows from the share of down time, the failures in a unit of time and, where a history ends at its first failure, the mean time to that.
    /// Each run measures two short windows, each after a warm-up without retrials. A round starts afresh with more runs and longer warm-ups.
    /// </summary>
    public IReadOnlyList<Row> InLongRun(ClosedClasses? classes, Func<Estimate, Estimate, Estimate, IReadOnlyList<Row>> rows)
    {
        Rounds rounds = new(simulator, $"splitting {cells.Goal.EndsAtFailure}");
        var (runs, warmUp, window, work) = ((double)FirstRuns, FirstWarmUp * stayTime, FirstWindow * stayTime, 0.0);
        IReadOnlyList<Row> reached = [];
        while (rounds.Run(runs, work, block => Play(block, classes, warmUp, window)) is { } blocks)
        {
            Run[] all = [.. blocks.SelectMany(block => MemoryMarshal.Cast<double, Run>(block).ToArray())];
            Doubt = null;
            var (down, failures) = (cells.Goal.EndsAtFailure ? Simulator.Unknown : Ratio(all, part => part.DownTime), Ratio(all, part => part.Failures));

            // The mean is that of the first warm-up, which lasts at most twice its nominal length, and of the slow decay after it.
            var early = Tally.Of(all.Select(run => run.EarlyFailures).Where(double.IsFinite));
            var mean = (Estimate.Exact(1) - early.Interval(early.Spread)) / failures;
            reached = rows(down, failures, mean.HasValue ? (mean + Estimate.Exact(warmUp)).Widened(warmUp) : Simulator.Unknown);
            var (shortfall, affordable) = (simulator.Shortfall(reached, rounds.Spent), (simulator.MostWork - rounds.Spent) / rounds.LastWork);
            double warmUpShare = all.Sum(run => run.WarmUpWork) / rounds.LastWork, longer = Doubt == Unsettled ? 4 : 1;
            if (shortfall <= 1 || affordable < Math.Max(1.5, 1 + (warmUpShare * (longer - 1))))
            {
                break;
            }

            // While the warm-ups are a small part of the work they grow too, so that their bias shrinks with the noise.
            double growth = Doubt == Unsettled
                ? 1
                : Math.Min(Math.Max(2, Math.Min(Doubt is null ? 1.1 * shortfall : 4, 1e6)), rounds.MostGrowth(rounds.LastWork));
            longer = Doubt == Unsettled ? longer : Math.Clamp(0.25 / warmUpShare, 1, Math.Sqrt(growth));
            double costOfRun = 1 + (warmUpShare * (longer - 1));
            growth = Math.Max(1, Math.Min(growth, affordable / costOfRun));
            double more = Rounds.LeastBlocks * Math.Floor(Math.Min(MostRuns, runs * growth) / Rounds.LeastBlocks), wider = runs * growth / more;
            (runs, warmUp, window, work) = (more, warmUp * longer * wider, window * wider, growth * costOfRun * rounds.LastWork);
        }

        return reached;
    }

    private bool IsTrusted(Tally tally)
    {
        bool isEven = tally.EffectiveCount >= Math.Min(LeastEffectiveCount, tally.Count / 2.0);
        Doubt = isEven || Doubt == Unsettled ? Doubt
            : tally.Mean == 0 ? "No retrial reached a failure." : "A few histories carry most of the weight, so their spread says too little.";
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

        // A warm-up of random length starts a window at any point of a period.
        double WarmUp() => warmUp * (1 + block.Random.NextDouble());
        for (int index = 0; index < runs.Length; index++)
        {
            block.Meter.Allow(simulator.PathLimit);
            splitter.Score.Clear();
            long start = block.Meter.Work;

            // The chance of a failure during the warm-up is small beside 1, so a few runs are enough to tell it.
            bool seesEarly = cells.Goal.EndsAtFailure && index < Math.Sqrt(runs.Length);
            if (seesEarly)
            {
                splitter.Begin(WarmUp());
            }
            else
            {
                splitter.Skip(WarmUp(), anew: true);
            }

            var (early, work) = (seesEarly ? splitter.Score.Failures[0] : double.NaN, block.Meter.Work - start);
            var (isInClass, first) = (classes is null || classes.Of(splitter.Main.Marking.Tokens) is not null, Window());
            (long serial, start) = (splitter.Main.Clocks.Serial, block.Meter.Work);
            if (!splitter.HasEnded)
            {
                splitter.Skip(WarmUp(), anew: false);
            }

            (bool isOutlasted, work) = (!isInClass || (!splitter.HasEnded && splitter.Main.Clocks.HasRunOnSince(serial)), work + block.Meter.Work - start);
            runs[index] = new(early, first, Window(), isOutlasted ? 1 : 0, work);
        }

        return MemoryMarshal.Cast<Run, double>(runs).ToArray();
    }

    /// <summary>A total over all time, by the delta method. Retrials count towards that time too, which covers states that are rare but last long.</summary>
    private Estimate Ratio(Run[] runs, Func<Part, double> total)
    {
        var totals = Tally.Of(runs.Select(run => total(run.First) + total(run.Second)));
        double time = runs.Average(run => run.First.Time + run.Second.Time), ratio = totals.Mean / time, outlasted = runs.Average(run => run.Outlasted);
        Tally residuals = default;
        Tally drifts = default, products = default;
        foreach (var run in runs)
        {
            var (first, second) = ((total(run.First) - (ratio * run.First.Time)) / time, (total(run.Second) - (ratio * run.Second.Time)) / time);
            residuals.Add(first + second);
            drifts.Add(second - first);
            products.Add(4 * first * second);
        }

        // Windows that go together show runs of different kinds, whose mean times to failure do not average as their rates do.
        bool remembers = Math.Abs(drifts.Mean) > (WindowTest.Score * drifts.StandardError) + (1e-11 * ratio)
            || products.Mean > Math.Max(WindowTest.Score * products.StandardError, simulator.Tolerance / 4 * ratio * ratio);
        if (outlasted > WindowTest.MostOutlasted || (IsTrusted(totals) && remembers))
        {
            Doubt = Unsettled;
            return Simulator.Unknown;
        }

        return IsTrusted(totals) ? residuals.Interval(residuals.Spread).Widened(outlasted * residuals.Spread) with { Value = ratio } : Simulator.Unknown;
    }

    private readonly record struct Part(double Time, double DownTime, double Failures);

    private readonly record struct Run(double EarlyFailures, Part First, Part Second, double Outlasted, double WarmUpWork);
}
