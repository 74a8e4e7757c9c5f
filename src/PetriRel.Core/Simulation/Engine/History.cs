using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PetriRel.Nets;
using PetriRel.Numerics.Distributions;

namespace PetriRel.Simulation.Engine;

/// <summary>
/// The state of a net in play: its marking, what is enabled, and the clocks. A firing costs what it touches, and the logarithm of the net's size.
/// Exponential transitions race as one, by their total rate (Gillespie's direct method), and the clocks wait in an event queue.
/// </summary>
internal sealed class History
{
    /// <summary>The most clocks that one transition may run at once.</summary>
    public const int MostClocks = 1_000_000;

    private readonly CompiledNet net;
    private readonly CompiledTransition[] transitions;
    private readonly SumTree rates, weights;

    // A rate is read only in a tangible marking, and a weight only if nothing outranks it, since elsewhere they may make no sense.
    private readonly List<int> unreadRates = [], unreadWeights = [];
    private readonly bool[] isUnread;
    private readonly List<(int Transition, int Count)> firstClocks = [];
    private History? initial;
    private bool hasBegun;

    /// <summary>It must be restarted, or made a copy of another, before it is played.</summary>
    public History(CompiledNet net, Random random, WorkMeter meter, (ulong, ulong)[]? labels = null)
    {
        (this.net, transitions, Random, Meter) = (net, net.Transitions, random, meter);
        (Marking, Clocks, rates, weights) = (new(net) { Labels = labels }, new(net), new(net.Rated.Length), new(net.Weighted.Length));
        isUnread = new bool[transitions.Length];
    }

    public Marking Marking { get; }

    public EventQueue Clocks { get; }

    public Random Random { get; }

    public WorkMeter Meter { get; }

    public bool IsVanishing => weights.Count > 0;

    /// <summary>Whether more than one immediate transition is enabled.</summary>
    public bool HasChoice => weights.Count > 1;

    /// <summary>The length of the stay that <see cref="Race"/> has drawn; infinite if nothing can fire.</summary>
    public double Duration { get; private set; }

    /// <summary>The transition that ends that stay.</summary>
    public int Winner { get; private set; }

    /// <summary>Goes back to the initial marking, with new clocks.</summary>
    public void Restart()
    {
        if (initial is null)
        {
            History first = new(net, Random, Meter, Marking.Labels);
            first.Refresh();
            initial = first;
        }

        CopyFrom(initial);
        foreach (var (transition, count) in initial.firstClocks)
        {
            SetClocks(transition, count);
        }
    }

    public void CopyFrom(History other)
    {
        Marking.CopyFrom(other.Marking);
        Clocks.CopyFrom(other.Clocks);
        rates.CopyFrom(other.rates);
        weights.CopyFrom(other.weights);
        other.isUnread.AsSpan().CopyTo(isUnread);
        unreadRates.Clear();
        unreadRates.AddRange(other.unreadRates);
        unreadWeights.Clear();
        unreadWeights.AddRange(other.unreadWeights);
        hasBegun = true;
        Meter.Spend(WorkMeter.Ticks + (transitions.Length / 3));
    }

    /// <summary>An exponential transition's rate in a tangible marking, or an immediate one's chance in a vanishing marking; else 0.</summary>
    public double Intensity(int transition) => transitions[transition] switch
    {
        { Timing: Timing.Exponential, Leaf: var leaf } when !IsVanishing => rates[leaf],
        { Timing: Timing.Immediate, Leaf: var leaf } when weights[leaf] > 0 && net.PriorityEnds[weights.First()] is var end && leaf < end =>
            weights[leaf] / weights.Before(end),
        _ => 0,
    };

    /// <summary>Picks what fires in a vanishing marking: by weight or, if scrambled, any that can.</summary>
    public int PickImmediate(bool scrambled = false)
    {
        if (!HasChoice)
        {
            return net.Weighted[weights.Only];
        }

        int first = weights.First(), end = net.PriorityEnds[first];
        int leaf = end == first + 1 ? first : scrambled ? weights.Any(end, Random) : weights.At(Random.NextDouble() * weights.Before(end));
        return net.Weighted[leaf < end ? leaf : first];
    }

    /// <summary>Draws the length of the stay in a tangible marking, and what ends it.</summary>
    public void Race()
    {
        (Duration, Winner) = Clocks.Count > 0 ? (Clocks.Left(0), Clocks.Transition(0)) : (double.PositiveInfinity, -1);
        if (rates.Count > 0 && Duration > 0 && Exponential.SampleUnit(Random) / rates.Total is var wait && wait < Duration)
        {
            (Duration, Winner) = (wait, net.Rated[rates.At(Random.NextDouble() * rates.Total)]);
        }
    }

    /// <summary>The same without regard to rates: whatever can fire next is about as likely to. The history stays a possible one.</summary>
    public void RaceScrambled()
    {
        Meter.Spend(WorkMeter.Ticks);
        if (Clocks.Count > 1 && Random.Next(Clocks.Count) is var hurried && Clocks.Age(hurried) + (Clocks.Left(0) * Random.NextDouble()) is var delay
            && net.Delays[Clocks.Transition(hurried)]!.Density(delay) > 0)
        {
            Meter.Spend(Clocks.Count);
            Clocks.SetDelay(hurried, delay);
            Clocks.Reorder();
        }

        (Duration, Winner) = Clocks.Count > 0 ? (Clocks.Left(0), Clocks.Transition(0)) : (double.PositiveInfinity, -1);
        if (rates.Count > 0 && Duration > 0 && Random.Next(rates.Count + Math.Min(1, Clocks.Count)) < rates.Count)
        {
            (Duration, Winner) = (Random.NextDouble() * Math.Min(Duration, 1 / rates.Total), net.Rated[rates.Any(net.Rated.Length, Random)]);
        }
    }

    /// <summary>Lets the time of the stay pass. <see cref="Winner"/> must be fired next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndStay()
    {
        if (transitions[Winner].Timing == Timing.General)
        {
            Clocks.Expire();
        }
        else
        {
            Clocks.Pass(Duration);
        }
    }

    /// <summary>Fires a transition whose clock, if it has one, is removed. It gives the effect.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Change> Fire(int transition)
    {
        if (transitions[transition].Timing == Timing.General)
        {
            Marking.Touch(transition);
        }

        var changes = Marking.Fire(transition);
        Refresh();
        return changes;
    }

    private void Refresh()
    {
        int ticks = 8;
        for (int transition; (transition = Marking.TakeTouched()) >= 0; ticks += 2)
        {
            ref readonly var own = ref transitions[transition];
            double intensity = Marking.Allows(transition) ? own.Intensity : 0;
            if (own.Timing == Timing.General)
            {
                SetClocks(transition, (int)(double.IsNaN(intensity) ? Read(transition) : intensity));
                continue;
            }

            (own.Timing == Timing.Immediate ? weights : rates)[own.Leaf] = double.IsNaN(intensity) ? Postpone(transition) : intensity;
        }

        if (unreadWeights.Count + unreadRates.Count > 0)
        {
            ReadPostponed();
        }

        Meter.Spend(ticks + Marking.TakeTicks());
    }

    private double Read(int transition)
    {
        Meter.Spend(6);
        return Marking.Allows(transition) ? net.Net.Intensity(transition, Marking.Tokens) : 0;
    }

    private double Postpone(int transition)
    {
        var (timing, leaf) = (transitions[transition].Timing, transitions[transition].Leaf);
        if (!isUnread[transition])
        {
            isUnread[transition] = true;
            (timing == Timing.Immediate ? unreadWeights : unreadRates).Add(leaf);
        }

        // A stale rate does no harm until it is read, but a stale weight would make the marking vanishing.
        return timing == Timing.Immediate ? 0 : rates[leaf];
    }

    private void ReadPostponed()
    {
        int done = 0;
        unreadWeights.Sort();
        for (; done < unreadWeights.Count && (!IsVanishing || unreadWeights[done] < net.PriorityEnds[weights.First()]); done++)
        {
            int transition = net.Weighted[unreadWeights[done]];
            (weights[unreadWeights[done]], isUnread[transition]) = (Read(transition), false);
        }

        unreadWeights.RemoveRange(0, done);
        if (!IsVanishing)
        {
            foreach (int leaf in CollectionsMarshal.AsSpan(unreadRates))
            {
                (rates[leaf], isUnread[net.Rated[leaf]]) = (Read(net.Rated[leaf]), false);
            }

            unreadRates.Clear();
        }
    }

    private void SetClocks(int transition, int count)
    {
        if (!hasBegun)
        {
            firstClocks.AddRange(count > 0 ? [(transition, count)] : []);
            return;
        }

        while (Clocks.CountOf(transition) > count)
        {
            Clocks.Stop(transition);
        }

        while (Clocks.CountOf(transition) < (count <= MostClocks ? count : throw TooManyClocks(transition)))
        {
            Meter.Spend(Clocks.Start(transition, Random) && net.Delays[transition] is not Deterministic ? WorkMeter.Ticks : 6);
        }
    }

    private UnsolvableException TooManyClocks(int transition) =>
        new($"'{net.Net.TransitionNames[transition]}' runs more than {MostClocks} clocks at once, which is the limit.");
}
