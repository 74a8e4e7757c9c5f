using System.Runtime.InteropServices;
using PetriRel.Nets;
using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Planning;

namespace PetriRel.Simulation;

/// <summary>
/// One random history of the net, seen one stay in a tangible marking at a time. It begins in its first stay.
/// A stay has no length where two delays end at the same instant. Rewards and places count as in the lists of the solver's context.
/// </summary>
public sealed class SamplePath
{
    /// <summary>Times closer than this fraction are one instant: 0.1 + 0.2 must meet 0.3.</summary>
    private const double SameInstant = Policy.SameInstant;

    private readonly Distribution?[] delays;
    private readonly bool[] resumes;
    private readonly CancellationToken cancellation;

    // By transition; a clock without an age has NaN left.
    private readonly double[] left;
    private readonly double[] drawn;
    private readonly long[] draws;
    private readonly Net net;
    private readonly long[] firings;
    private readonly double[] impulses;
    private readonly bool hasImpulses;
    private CompensatedSum clock;
    private int winner;
    private long workLimit;
    private long nextCheck;

    internal SamplePath(Net net, Random random, CancellationToken cancellation)
    {
        (Graph, Random, this.cancellation) = (new(net), random, cancellation);
        delays = [.. net.Transitions.Select(transition => transition.Delay)];
        resumes = [.. net.Transitions.Select(transition => transition.Resumes)];
        (left, drawn) = (new double[delays.Length], new double[delays.Length]);
        (this.net, firings, impulses) = (net, new long[net.TransitionPaths.Count + 1], new double[net.Rewards.Count]);
        (draws, Marking, hasImpulses) = (new long[delays.Length], Graph.Initial, net.Definition.Impulses.Count > 0);
    }

    /// <summary>The path's own random numbers. A reader that draws from anything else spoils the seed.</summary>
    public Random Random { get; }

    /// <summary>When this stay begins.</summary>
    public double Start { get; private set; }

    /// <summary>How long this stay lasts; infinite if nothing can fire.</summary>
    public double Duration { get; private set; }

    /// <summary>When this stay ends.</summary>
    public double End => Start + Duration;

    /// <summary>The last time that matters to the question; infinite if all do.</summary>
    public double Horizon { get; private set; }

    /// <summary>Whether the marking is up.</summary>
    public bool IsUp => Marking.IsUp;

    /// <summary>False once it is certain that neither this stay nor any later one is up. It lets a reader end a path that would go on for ever.</summary>
    public bool MayBeUp => Graph.MayReach(Marking, MarkingGraph.Up);

    /// <summary>False once it is certain that neither this stay nor any later one is down.</summary>
    public bool MayBeDown => Graph.MayReach(Marking, MarkingGraph.Down);

    internal MarkingGraph Graph { get; }

    internal Marking Marking { get; private set; }

    /// <summary>
    /// For this many further stays, rates and weights are ignored, and whatever can fire next is equally likely to. The path stays a possible one.
    /// </summary>
    internal long ScrambledStays { get; set; }

    /// <summary>Whether one time comes before another or at the same instant, allowing for the rounding of sums.</summary>
    public static bool IsAtOrBefore(double time, double other) => time <= other + (SameInstant * Math.Abs(other));

    /// <summary>A reward's rate in the marking.</summary>
    public double Reward(int reward) => Marking.Reward(reward);

    /// <summary>False once it is certain that a reward's rate is 0 in this stay and in every later one.</summary>
    public bool MayEarn(int reward) => Graph.MayReach(Marking, MarkingGraph.FirstReward + reward);

    /// <summary>The tokens in a place.</summary>
    public int Tokens(int place) => net.Tokens(place, Marking.Tokens);

    /// <summary>How often a transition has fired before this stay.</summary>
    public long Firings(int transition) => firings[transition + 1];

    /// <summary>What a reward's impulses have paid before this stay.</summary>
    public double Impulses(int reward) => impulses[reward];

    /// <summary>Goes to the next stay. False, with no change, if this one lasts for ever or beyond the horizon.</summary>
    public bool Advance()
    {
        if (double.IsPositiveInfinity(Duration) || !IsAtOrBefore(End, Horizon))
        {
            return false;
        }

        clock.Add(Duration);
        Start = clock.Value;
        int expired = winner < Marking.Cumulated.Length ? -1 : Marking.Exits[winner];
        foreach (int running in Marking.Clocks)
        {
            left[running] -= Duration;
            if (expired >= 0 && left[running] <= SameInstant * Math.Max(drawn[running], drawn[expired]))
            {
                left[running] = running == expired ? double.NaN : 0;
            }
        }

        Fire(winner);
        Settle();
        return true;
    }

    /// <summary>Counts a step of the reader's own, in a loop that does not advance the path, towards the simulation's limit on work.</summary>
    public void CountStep() => Spend(1);

    /// <summary>Begins a new history, which throws <see cref="PathTooLongException"/> once it has taken more than some work.</summary>
    internal void Restart(double horizon, long mostWork, long scrambledStays = 0)
    {
        (Horizon, Start, clock, Marking, ScrambledStays) = (horizon, 0, default, Graph.Initial, scrambledStays);
        workLimit = Graph.Work + mostWork;
        nextCheck = Math.Min(nextCheck, workLimit);
        Array.Fill(left, double.NaN);
        ForgetFirings();
        Spend(2);
        Settle();
    }

    /// <summary>Counts time from the start of this stay, so that a long past costs no digits.</summary>
    internal void ForgetPast() => (Start, clock) = (0, default);

    internal void ForgetFirings()
    {
        Array.Clear(firings);
        Array.Clear(impulses);
    }

    /// <summary>Gives a test of whether some clock that has an age now has gone on running since, without ending.</summary>
    internal Func<bool> WatchClocks()
    {
        var (before, counts) = (left.ToArray(), draws.ToArray());
        return () => Enumerable.Range(0, left.Length).Any(own => draws[own] == counts[own] && (left[own] < before[own] || Marking.Clocks.Contains(own)));
    }

    private void Spend(int work)
    {
        if ((Graph.Work += work) >= nextCheck)
        {
            cancellation.ThrowIfCancellationRequested();
            nextCheck = Graph.Work < workLimit ? Math.Min(workLimit, Graph.Work + 65_536) : throw new PathTooLongException();
        }
    }

    private void Fire(int exit)
    {
        var next = Graph.Next(Marking, exit);
        int fired = Marking.Exits[exit];
        firings[net.PathOf[fired] + 1]++;
        foreach (var (reward, price) in hasImpulses ? CollectionsMarshal.AsSpan(net.Transitions[fired].Impulses) : [])
        {
            impulses[reward] += net.Price(fired, price, Marking.Tokens);
        }

        foreach (int aged in Marking.Clocks)
        {
            if (!resumes[aged] && !next.Clocks.AsSpan().Contains(aged))
            {
                left[aged] = double.NaN;
            }
        }

        Marking = next;
        Spend(1 + (next.Clocks.Length / 2) + (next.Exits.Length / 16));
    }

    /// <summary>Passes the vanishing markings, then runs the race in the tangible one.</summary>
    private void Settle()
    {
        bool scrambled = ScrambledStays-- > 0;
        while (Marking.IsVanishing)
        {
            Fire(scrambled ? Random.Next(Marking.Exits.Length) : Marking.Pick(Random));
        }

        RaceClocks();
        if (scrambled && Marking.Clocks.Length > 1)
        {
            HurryAClock();
        }

        int rated = Marking.Cumulated.Length;
        if (rated > 0 && Duration > 0)
        {
            if (!scrambled)
            {
                double wait = Exponential.SampleUnit(Random) / Marking.Total;
                (Duration, winner) = wait < Duration ? (wait, Marking.Pick(Random)) : (Duration, winner);
            }
            else if (Random.Next(rated + Math.Min(1, Marking.Clocks.Length)) is var exit && exit < rated)
            {
                (Duration, winner) = (Random.NextDouble() * Math.Min(Duration, 1 / Marking.Total), exit);
            }
        }
    }

    /// <summary>Lets any one clock win that could end first, however seldom it does.</summary>
    private void HurryAClock()
    {
        int index = Random.Next(Marking.Clocks.Length), transition = Marking.Clocks[index];
        double age = drawn[transition] - left[transition], wait = Duration * Random.NextDouble();
        if (delays[transition]!.Density(age + wait) > 0)
        {
            (drawn[transition], left[transition], Duration, winner) = (age + wait, wait, wait, Marking.Cumulated.Length + index);
        }
    }

    private void RaceClocks()
    {
        int[] running = Marking.Clocks;
        int first = -1;
        Duration = double.PositiveInfinity;
        for (int index = 0; index < running.Length; index++)
        {
            int transition = running[index];
            if (double.IsNaN(left[transition]))
            {
                left[transition] = drawn[transition] = delays[transition]!.Sample(Random);
                draws[transition]++;
                Graph.Work += delays[transition] is Deterministic ? 0 : 1;
            }

            // A later transition wins only by more than rounding, so that ties go in the file's order.
            if (first < 0 || left[transition] < Duration - (SameInstant * Math.Max(drawn[transition], drawn[running[first]])))
            {
                (first, Duration) = (index, left[transition]);
            }
        }

        winner = Marking.Cumulated.Length + first;
    }
}

/// <summary>A path has used up its share of the simulation's work.</summary>
internal sealed class PathTooLongException() : UnsolvableException("A single simulated history takes too many firings to reach its end.");
