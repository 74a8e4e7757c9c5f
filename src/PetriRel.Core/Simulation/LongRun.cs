using PetriRel.Nets;

namespace PetriRel.Simulation;

/// <summary>Where each long-run quantity stands in a list of them.</summary>
internal sealed record LongRunLayout(Net Net)
{
    public const int Up = 0, Down = 1, Failures = 2, Rewards = 3;

    public int Places { get; } = Rewards + Net.Rewards.Count;

    public int Transitions => Places + Net.PlacePaths.Count;

    public int Count => Transitions + Net.TransitionPaths.Count;
}

/// <summary>
/// One independent run towards the steady state: a warm-up, then two windows of equal length.
/// A scrambled run first wanders without regard to rates, so that it starts among the markings that are rarely entered.
/// </summary>
internal sealed class LongRun
{
    private const int MostPending = 4096;

    private readonly SamplePath path;
    private readonly LongRunLayout layout;

    public LongRun(SamplePath path, LongRunLayout layout, ClosedClasses? classes, long warmUp, bool scrambled, long mostWork)
    {
        (this.path, this.layout, IsScrambled) = (path, layout, scrambled);
        path.Restart(double.PositiveInfinity, mostWork, classes?.Count == 1 ? long.MaxValue : 0);
        while (classes is not null && classes.Of(path.Marking) is null && path.Advance())
        {
            path.Graph.Work += 3;
        }

        Class = classes?.Of(path.Marking) ?? 0;
        path.ScrambledStays = scrambled ? 1 + (long)Math.Pow(warmUp / 4.0, path.Random.NextDouble()) : 0;
        Skip(path.ScrambledStays + 1);
        path.ForgetPast();
        WarmUp = Observe(0, double.PositiveInfinity, warmUp / 2, out double warmUpTime);
        WarmUpTime = warmUpTime;

        // The windows are set in time, at a random distance from a firing, since firings see the markings in other shares than time does.
        double scale = Skip(warmUp / 2);
        scale = double.IsFinite(path.Duration) ? scale : 1;
        path.ForgetPast();
        double start = scale * path.Random.NextDouble();
        Window = scale * (4 + (2 * path.Random.NextDouble()));
        if (Window == 0)
        {
            throw new PathTooLongException();
        }

        Observe(0, start, long.MaxValue, out _);
        First = Observe(start, start + Window, long.MaxValue, out _);
        var hasRunOn = path.WatchClocks();
        Second = Observe(start + Window, start + (2 * Window), long.MaxValue, out _);
        IsOutlasted = hasRunOn();
        path.Graph.Work += 16 + layout.Count;
    }

    public bool IsScrambled { get; }

    /// <summary>Whether some clock ran through a whole window. The run then says nothing of what follows when that clock ends.</summary>
    public bool IsOutlasted { get; }

    /// <summary>The closed class that it ran in; 0 where the classes are not known.</summary>
    public int Class { get; }

    /// <summary>The totals over the first part of the warm-up.</summary>
    public double[] WarmUp { get; }

    public double WarmUpTime { get; }

    /// <summary>The length of each window.</summary>
    public double Window { get; }

    /// <summary>The totals over the first window.</summary>
    public double[] First { get; }

    public double[] Second { get; }

    public double Average(int quantity) => (First[quantity] + Second[quantity]) / (2 * Window);

    private double Skip(long stays)
    {
        path.ForgetPast();
        while (stays > 0 && path.Advance())
        {
            stays--;
        }

        return path.Start;
    }

    /// <summary>The totals from one time to another, or over some stays if that is shorter.</summary>
    private double[] Observe(double from, double until, long stays, out double reached)
    {
        double[] totals = new double[layout.Count];
        List<Marking> pending = [];
        bool hasUp = layout.Net.Up is not null;
        path.ForgetFirings();
        for (reached = from; stays > 0 && double.IsFinite(Math.Min(path.End, until)); stays--)
        {
            var marking = path.Marking;
            if (marking.PendingTime == 0)
            {
                pending.Add(marking);
            }

            // A whole stay counts by its own length, which keeps the digits of a short one.
            marking.PendingTime += path.Start >= from && path.End < until ? path.Duration : Math.Min(path.End, until) - Math.Max(path.Start, from);
            reached = Math.Min(path.End, until);
            if (path.End >= until)
            {
                break;
            }

            path.Advance();
            if (hasUp && marking.IsUp && !path.IsUp)
            {
                totals[LongRunLayout.Failures]++;
            }

            if (pending.Count >= MostPending)
            {
                Count(pending, totals);
            }
        }

        Count(pending, totals);
        for (int transition = 0; transition < layout.Net.TransitionPaths.Count; transition++)
        {
            totals[layout.Transitions + transition] = path.Firings(transition);
        }

        for (int reward = 0; reward < layout.Net.Rewards.Count; reward++)
        {
            totals[LongRunLayout.Rewards + reward] += path.Impulses(reward);
        }

        return totals;
    }

    private void Count(List<Marking> pending, double[] totals)
    {
        foreach (var marking in pending)
        {
            double time = marking.PendingTime;
            marking.PendingTime = 0;
            if (layout.Net.Up is not null)
            {
                totals[marking.IsUp ? LongRunLayout.Up : LongRunLayout.Down] += time;
            }

            for (int reward = 0; reward < layout.Places - LongRunLayout.Rewards; reward++)
            {
                totals[LongRunLayout.Rewards + reward] += time * marking.Reward(reward);
            }

            for (int place = 0; place < layout.Net.PlacePaths.Count; place++)
            {
                totals[layout.Places + place] += time * layout.Net.Tokens(place, marking.Tokens);
            }
        }

        path.Graph.Work += pending.Count * layout.Transitions / 8;
        pending.Clear();
    }
}
