using PetriRel.Nets;
using PetriRel.Simulation.Engine;

namespace PetriRel.Simulation;

/// <summary>Where each long-run quantity stands in a list of them.</summary>
internal sealed record LongRunLayout(Net Net)
{
    public const int Up = 0, Down = 1, Failures = 2, Rewards = 3;

    public int Places { get; } = Rewards + Net.Rewards.Count;

    public int Transitions => Places + Net.PlacePaths.Count;

    public int Count => Transitions + Net.TransitionPaths.Count;
}

/// <summary>One independent run towards the steady state: a warm-up, then two windows of equal length.</summary>
/// <param name="numbers">Its results, as <see cref="Play"/> gives them.</param>
/// <param name="count">The number of quantities.</param>
internal sealed class LongRun(ArraySegment<double> numbers, int count)
{
    /// <summary>How many numbers come before the totals.</summary>
    public const int Head = 5;

    /// <summary>Whether it first wandered without regard to rates, so that it started among the markings that are rarely entered.</summary>
    public bool IsScrambled => numbers[0] > 0;

    /// <summary>Whether some clock ran through a whole window. The run then says nothing of what follows when that clock ends.</summary>
    public bool IsOutlasted => numbers[1] > 0;

    /// <summary>The closed class that it ran in; 0 where the classes are not known.</summary>
    public int Class => (int)numbers[2];

    public double WarmUpTime => numbers[3];

    /// <summary>The length of each window.</summary>
    public double Window => numbers[4];

    public static double[] Play(SamplePath path, LongRunLayout layout, ClosedClasses? classes, long warmUp, bool scrambled, long mostWork)
    {
        path.Restart(double.PositiveInfinity, mostWork, classes?.Count == 1 ? long.MaxValue : 0);
        while (classes is not null && classes.Of(path.Marking) is null && path.Advance())
        {
            path.CountStep();
        }

        int closedClass = classes?.Of(path.Marking) ?? 0;
        path.ScrambledStays = scrambled ? 1 + (long)Math.Pow(warmUp / 4.0, path.Random.NextDouble()) : 0;
        Skip(path, path.ScrambledStays + 1);
        path.ForgetPast();
        double[] early = Observe(path, layout, 0, double.PositiveInfinity, warmUp / 2, out double warmUpTime);

        // The windows are set in time, at a random distance from a firing, since firings see the markings in other shares than time does.
        double scale = Skip(path, warmUp / 2);
        scale = double.IsFinite(path.Duration) ? scale : 1;
        path.ForgetPast();
        double start = scale * path.Random.NextDouble();
        double window = scale > 0 ? scale * (4 + (2 * path.Random.NextDouble())) : throw new HistoryTooLongException();
        while (path.End < start && path.Advance())
        {
        }

        double[] first = Observe(path, layout, start, start + window, long.MaxValue, out _);
        long serial = path.Clocks.Serial;
        double[] second = Observe(path, layout, start + window, start + (2 * window), long.MaxValue, out _);
        path.Meter.Spend(WorkMeter.Ticks * (16 + layout.Count));
        return [scrambled ? 1 : 0, path.Clocks.HasRunOnSince(serial) ? 1 : 0, closedClass, warmUpTime, window, .. early, .. first, .. second];
    }

    /// <summary>A total over the first part of the warm-up.</summary>
    public double WarmUp(int quantity) => numbers[Head + quantity];

    /// <summary>Half the difference between the averages over the second and the first window.</summary>
    public double Drift(int quantity) => (numbers[Head + (2 * count) + quantity] - numbers[Head + count + quantity]) / (2 * Window);

    public double Average(int quantity) => (numbers[Head + count + quantity] + numbers[Head + (2 * count) + quantity]) / (2 * Window);

    private static double Skip(SamplePath path, long stays)
    {
        path.ForgetPast();
        while (stays > 0 && path.Advance())
        {
            stays--;
        }

        return path.Start;
    }

    /// <summary>The totals from one time to another, or over some stays if that is shorter.</summary>
    private static double[] Observe(SamplePath path, LongRunLayout layout, double from, double until, long stays, out double reached)
    {
        double[] totals = new double[layout.Count];
        var (hasUp, rewards) = (layout.Net.Up is not null, layout.Net.Rewards.Count);
        path.CountFrom(from);
        for (reached = from; stays > 0 && double.IsFinite(Math.Min(path.End, until)); stays--)
        {
            // A whole stay counts by its own length, which keeps the digits of a short one.
            reached = Math.Min(path.End, until);
            double time = path.Start >= from && path.End < until ? path.Duration : reached - Math.Max(path.Start, from);
            bool wasUp = hasUp && path.IsUp;
            totals[wasUp ? LongRunLayout.Up : LongRunLayout.Down] += hasUp ? time : 0;
            for (int reward = 0; reward < rewards; reward++)
            {
                totals[LongRunLayout.Rewards + reward] += time * path.Reward(reward);
            }

            if (path.End >= until)
            {
                break;
            }

            path.Advance();
            totals[LongRunLayout.Failures] += wasUp && !path.IsUp ? 1 : 0;
        }

        for (int quantity = LongRunLayout.Rewards; quantity < layout.Count; quantity++)
        {
            totals[quantity] += quantity >= layout.Transitions ? path.Firings(quantity - layout.Transitions)
                : quantity >= layout.Places ? path.TokenTime(quantity - layout.Places, reached)
                : path.Impulses(quantity - LongRunLayout.Rewards);
        }

        return totals;
    }
}
