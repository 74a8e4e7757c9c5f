using System.Runtime.InteropServices;
using PetriRel.Nets;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Planning;
using PetriRel.Simulation.Engine;

namespace PetriRel.Simulation;

/// <summary>
/// One random history of the net, seen one stay in a tangible marking at a time. It begins in its first stay.
/// A stay has no length where two delays end at the same instant. Rewards and places count as in the lists of the solver's context.
/// </summary>
public sealed class SamplePath
{
    private readonly CompiledNet compiled;
    private readonly Net net;
    private readonly History history;
    private readonly Outlook?[] outlooks;
    private readonly long[] firings;
    private readonly double[] impulses;
    private readonly bool hasImpulses;

    // For each place, the sum of its changes, each times its time. The integral of its tokens follows from that.
    private double[]? moments;
    private CompensatedSum clock;

    internal SamplePath(CompiledNet compiled, Random random, WorkMeter meter)
    {
        (this.compiled, net, history) = (compiled, compiled.Net, new(compiled, random, meter));
        (firings, impulses, hasImpulses) = (new long[net.TransitionPaths.Count + 1], new double[net.Rewards.Count], net.Definition.Impulses.Count > 0);
        outlooks = new Outlook?[2 + net.Rewards.Count];
    }

    /// <summary>The path's own random numbers. A reader that draws from anything else spoils the seed.</summary>
    public Random Random => history.Random;

    /// <summary>When this stay begins.</summary>
    public double Start { get; private set; }

    /// <summary>How long this stay lasts; infinite if nothing can fire.</summary>
    public double Duration => history.Duration;

    /// <summary>When this stay ends.</summary>
    public double End => Start + Duration;

    /// <summary>The last time that matters to the question; infinite if all do.</summary>
    public double Horizon { get; private set; }

    /// <summary>Whether the marking is up.</summary>
    public bool IsUp => history.Marking.IsUp;

    /// <summary>False once it is certain that neither this stay nor any later one is up. It lets a reader end a path that would go on for ever.</summary>
    public bool MayBeUp => IsUp || (outlooks[0] ??= new(net, tokens => net.IsUp(tokens), Meter)).MayReach(history.Marking);

    /// <summary>False once it is certain that neither this stay nor any later one is down.</summary>
    public bool MayBeDown => !IsUp || (outlooks[1] ??= new(net, tokens => !net.IsUp(tokens), Meter)).MayReach(history.Marking);

    internal WorkMeter Meter => history.Meter;

    internal ReadOnlySpan<int> Marking => history.Marking.Tokens;

    internal EventQueue Clocks => history.Clocks;

    /// <summary>For this many further stays, rates and weights are ignored. The path stays a possible one.</summary>
    internal long ScrambledStays { get; set; }

    /// <summary>Whether one time comes before another or at the same instant, allowing for the rounding of sums.</summary>
    public static bool IsAtOrBefore(double time, double other) => time <= other + (Policy.SameInstant * Math.Abs(other));

    /// <summary>A reward's rate in the marking.</summary>
    public double Reward(int reward) => history.Marking.Reward(reward);

    /// <summary>False once it is certain that a reward's rate is 0 in this stay and in every later one.</summary>
    public bool MayEarn(int reward) => Reward(reward) != 0 || (outlooks[2 + reward] ??= OutlookOf(reward)).MayReach(history.Marking);

    /// <summary>The tokens in a place.</summary>
    public int Tokens(int place) => net.Tokens(place, Marking);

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
        history.EndStay();
        Fire(history.Winner);
        Settle();
        return true;
    }

    /// <summary>Counts a step of the reader's own, in a loop that does not advance the path, towards the simulation's limit on work.</summary>
    public void CountStep() => Meter.Spend(WorkMeter.Ticks);

    /// <summary>Begins a new history, which throws <see cref="HistoryTooLongException"/> once it has taken more than some work.</summary>
    internal void Restart(double horizon, long mostWork, long scrambledStays = 0)
    {
        (Horizon, Start, clock, ScrambledStays) = (horizon, 0, default, scrambledStays);
        Meter.Allow(mostWork);
        history.Restart();
        Array.Clear(firings);
        Array.Clear(impulses);
        Settle();
    }

    /// <summary>Counts time from the start of this stay, so that a long past costs no digits.</summary>
    internal void ForgetPast() => (Start, clock) = (0, default);

    /// <summary>Counts firings, impulses and <see cref="TokenTime"/> from a time in this stay.</summary>
    internal void CountFrom(double time)
    {
        Array.Clear(firings);
        Array.Clear(impulses);
        moments = Array.ConvertAll(Marking.ToArray(), tokens => tokens * time);
    }

    /// <summary>The integral of a place's tokens up to a time in this stay.</summary>
    internal double TokenTime(int place, double time) =>
        compiled.Totals[place].Terms.Sum(term => term.Factor * Math.Max(0, (Marking[term.Node] * time) - moments![term.Node]));

    private Outlook OutlookOf(int reward) => new(net, tokens => net.Reward(reward, tokens) != 0, Meter);

    private void Fire(int transition)
    {
        firings[net.PathOf[transition] + 1]++;
        foreach (var (reward, price) in hasImpulses ? CollectionsMarshal.AsSpan(net.Transitions[transition].Impulses) : [])
        {
            impulses[reward] += net.Price(transition, price, Marking);
        }

        var changes = history.Fire(transition);
        for (int index = 0; moments is not null && index < changes.Length; index++)
        {
            moments[changes[index].Place] += changes[index].Tokens * Start;
        }
    }

    /// <summary>Passes the vanishing markings, then runs the race in the tangible one.</summary>
    private void Settle()
    {
        bool scrambled = ScrambledStays-- > 0;
        while (history.IsVanishing)
        {
            Fire(history.PickImmediate(scrambled));
        }

        if (scrambled)
        {
            history.RaceScrambled();
        }
        else
        {
            history.Race();
        }
    }
}
