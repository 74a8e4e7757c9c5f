using PetriRel.Nets;
using PetriRel.Numerics.Distributions;
using PetriRel.Simulation.Engine;

namespace PetriRel.Simulation.Splitting;

/// <summary>
/// Cuts time into bins, so that a history can be split while it merely waits: as a deadline draws near, as a delay runs far into its tail,
/// or as the horizon comes.
/// </summary>
internal sealed class AgeBins
{
    /// <summary>A wait with a chance of 1e-15 loses a factor of 9 in each of this many bins.</summary>
    private const int DeadlineBins = 16;

    /// <summary>The bins of a tail end at these multiples of its step in cumulative hazard.</summary>
    private const int TailBins = 18, HazardStep = 2;

    /// <summary>Each bin before the horizon is a quarter of the one before.</summary>
    public const int HorizonBins = 14;

    private const double Rounding = 1e-9;

    // For each transition the ages at which its bins end, and for a deadline its number among their classes.
    private readonly double[][] edges;
    private readonly int[] deadlineOf, resuming;
    private readonly double[] horizonEdges;
    private readonly int deadlines;

    public AgeBins(CompiledNet net, LikeNodes like, PlainPilot pilot, Goal goal)
    {
        (edges, deadlineOf) = ([.. net.Transitions.Select(_ => Array.Empty<double>())], new int[net.Transitions.Length]);
        var changers = net.Net.Transitions.SelectMany(own => own.Inputs.Concat(own.Outputs).Select(arc => (arc.Place, Own: own)))
            .ToLookup(arc => arc.Place, arc => arc.Own);
        bool CanBeStopped(NetTransition own) =>
            own.Inputs.Any(arc => changers[arc.Place].Any(other => other != own && other.Inputs.Any(taken => taken.Place == arc.Place)))
            || own.Inhibitors.Length > 0 || own.Functions.Any(function => function.Places.Count > 0);

        Dictionary<string, double[]> tails = [];
        foreach (int[] members in like.Members.Where(members => net.Delays[members[0]] is { Mean: > 0 }))
        {
            // The lives of a plant's units run all the time, and are cut short by their hazard and not by their age.
            var (delay, runsAtFirst) = (net.Delays[members[0]]!, members.Any(pilot.FirstClocks.Contains));
            bool isDeadline = CanBeStopped(net.Net.Transitions[members[0]]) && !pilot.OftenEnds(members) && delay.Cdf(delay.Mean / 4) < 1e-6;
            deadlines += isDeadline ? 1 : 0;
            foreach (int own in members)
            {
                var its = net.Delays[own]!;
                deadlineOf[own] = isDeadline ? deadlines : 0;
                edges[own] = isDeadline ? [.. Enumerable.Range(1, DeadlineBins - 1).Select(bin => its.Mean * bin / DeadlineBins)]
                    : runsAtFirst || its.SurvivalPieces is not null || !its.IsContinuous ? []
                    : tails.TryGetValue($"{its}", out double[]? known) ? known
                    : tails[$"{its}"] = [.. Enumerable.Range(1, TailBins).Select(bin => CumulativeHazard.AgeAfter(its, 0, HazardStep * bin))];
            }
        }

        resuming = [.. Enumerable.Range(0, edges.Length).Where(own => net.Resumes[own] && edges[own].Length > 0)];

        // Little happens in a time far shorter than any delay, so it needs no bins.
        double shortest = net.Net.Transitions.Where(own => own.Timing != Timing.Immediate)
            .Select(own => own.Delay?.Mean ?? (1 / own.Intensity.Evaluate(net.Net.InitialMarking))).Where(time => time > 0).Append(goal.Horizon).Min();
        var lefts = Enumerable.Range(1, goal.IsAtHorizon ? HorizonBins : 0).Select(bin => goal.Horizon * Math.Pow(0.25, bin));
        horizonEdges = [.. lefts.Where(left => left > shortest / 20).Select(left => goal.Horizon - left)];
        AreUsed = edges.Any(own => own.Length > 0);
    }

    private bool AreUsed { get; }

    /// <summary>A hash of the highest bin of each class of deadlines and of all tails, and the highest of all. It lowers the wait to the next edge.</summary>
    public (ulong Hash, int Highest) OfClocks(EventQueue clocks, ref double wait)
    {
        if (!AreUsed)
        {
            return (0, 0);
        }

        Span<byte> highest = deadlines < 256 ? stackalloc byte[deadlines + 1] : new byte[deadlines + 1];
        for (int position = 0; position < clocks.Count; position++)
        {
            int own = clocks.Transition(position);
            if (edges[own].Length > 0)
            {
                highest[deadlineOf[own]] = Math.Max(highest[deadlineOf[own]], (byte)Bin(edges[own], clocks.Age(position), ref wait));
            }
        }

        foreach (int own in resuming)
        {
            double paused = double.PositiveInfinity;
            highest[deadlineOf[own]] = Math.Max(highest[deadlineOf[own]], (byte)Bin(edges[own], clocks.PausedAge(own), ref paused));
        }

        (ulong Hash, int Highest) found = default;
        foreach (byte bin in highest)
        {
            found = ((found.Hash * 0x9E3779B97F4A7C15) + bin, Math.Max(found.Highest, bin));
        }

        return found;
    }

    /// <summary>The bin of the time to the horizon. It lowers the wait to the next edge.</summary>
    public int OfTime(double time, ref double wait) => Bin(horizonEdges, time, ref wait);

    private static int Bin(double[] edges, double age, ref double wait)
    {
        int bin = 0;
        while (bin < edges.Length && edges[bin] * (1 - Rounding) <= age)
        {
            bin++;
        }

        wait = bin < edges.Length ? Math.Min(wait, edges[bin] - age) : wait;
        return bin;
    }
}
