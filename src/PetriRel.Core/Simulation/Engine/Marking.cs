using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PetriRel.Simulation.Engine;

/// <summary>A marking that changes in place. It knows which transitions each firing may have enabled or disabled.</summary>
internal sealed class Marking
{
    private readonly CompiledNet net;
    private readonly CompiledTransition[] transitions;
    private readonly int[] values;
    private readonly Gate[] gates;
    private readonly double[] rewards;

    // For each shared node, the first of a list of the transitions that nothing else blocks.
    private readonly int[] firstWaiting;
    private readonly int[] touched;
    private readonly List<Change> variable = [];
    private int touchedCount, ticks;

    public Marking(CompiledNet net)
    {
        (this.net, transitions, values) = (net, net.Transitions, [.. net.Initial]);
        gates = Array.ConvertAll(transitions, own => new Gate { Blockers = own.Blockers });
        rewards = Array.ConvertAll(net.Rewards, _ => double.NaN);
        firstWaiting = [.. Enumerable.Repeat(-1, 1 + transitions.Select(own => own.SharedNode).DefaultIfEmpty(-1).Max())];
        touched = new int[transitions.Length];
        for (int transition = transitions.Length - 1; transition >= 0; transition--)
        {
            Touch(transition);
        }
    }

    public ReadOnlySpan<int> Tokens => values.AsSpan(0, net.Net.PlaceNames.Count);

    /// <summary>If set, <see cref="Hashes"/> follows the marking. Each node has two labels, and 0 leaves it out of that hash.</summary>
    public (ulong Fine, ulong Coarse)[]? Labels { get; init; }

    /// <summary>Two hashes of how many nodes of each label have each value.</summary>
    public (ulong Fine, ulong Coarse) Hashes { get; private set; }

    public bool IsUp => net.UpNode >= 0 ? values[net.UpNode] != 0 : ReadUp();

    /// <summary>The finalizer of SplitMix64. Unlike <see cref="HashCode"/> it is the same in every process.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }

    public double Reward(int reward) => double.IsNaN(rewards[reward]) ? ReadReward(reward) : rewards[reward];

    /// <summary>The other must have no touched transition left.</summary>
    public void CopyFrom(Marking other)
    {
        other.values.AsSpan().CopyTo(values);
        other.gates.AsSpan().CopyTo(gates);
        other.rewards.AsSpan().CopyTo(rewards);
        other.firstWaiting.AsSpan().CopyTo(firstWaiting);
        (Hashes, touchedCount) = (other.Hashes, 0);
    }

    /// <summary>Fires an enabled transition, and gives its effect.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Change> Fire(int transition)
    {
        ReadOnlySpan<Change> changes = transitions[transition].Changes is { Array: not null } known ? known : VariableChanges(transition);
        foreach (var (place, tokens) in changes)
        {
            Set(place, values[place] + tokens is >= 0 and var after ? after : throw net.Net.TooManyTokens(place));
        }

        return changes;
    }

    /// <summary>The work since the last call.</summary>
    public int TakeTicks()
    {
        int taken = ticks;
        ticks = 0;
        return taken;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Touch(int transition)
    {
        if (!gates[transition].IsTouched)
        {
            (gates[transition].IsTouched, touched[touchedCount++]) = (true, transition);
        }
    }

    /// <summary>Takes one of the transitions that may have changed; -1 if none is left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int TakeTouched()
    {
        if (touchedCount == 0)
        {
            return -1;
        }

        int transition = touched[--touchedCount];
        ref var gate = ref gates[transition];
        gate.IsTouched = false;
        if (transitions[transition].SharedNode is >= 0 and var shared && gate.IsWaiting != (gate.Blockers == 0))
        {
            Relink(transition, shared);
        }

        return transition;
    }

    /// <summary>Whether its fixed arcs allow a transition, and its guard too if that is in the circuit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Allows(int transition) =>
        gates[transition].Blockers == 0 && (transitions[transition].SharedNode is var shared && (shared < 0 || values[shared] != 0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Whole(long value) => value == (int)value ? (int)value : throw TooLarge();

    private static UnsolvableException TooLarge() => new($"A count in an expression passes {int.MaxValue}, which is a simulation's limit.");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Rehashed(ulong hash, ulong label, int before, int after) =>
        label == 0 ? hash : hash + Mix(label + (ulong)after) - Mix(label + (ulong)before);

    private bool ReadUp() => net.Net.Up is null ? throw new InvalidOperationException("The model does not say which markings are up.") : net.Net.IsUp(Tokens);

    private double ReadReward(int reward) =>
        net.Rewards[reward]?.Evaluate(values) is { } value && double.IsFinite(value) ? rewards[reward] = value : net.Net.Reward(reward, Tokens);

    private ReadOnlySpan<Change> VariableChanges(int transition)
    {
        var own = net.Net.Transitions[transition];
        variable.Clear();
        foreach (var arc in own.Inputs)
        {
            variable.Add(new(arc.Place, -net.Net.Multiplicity(own, arc, Tokens)));
        }

        foreach (var arc in own.Outputs)
        {
            variable.Add(new(arc.Place, net.Net.Multiplicity(own, arc, Tokens)));
        }

        return CollectionsMarshal.AsSpan(variable);
    }

    private void Set(int node, int after)
    {
        int before = values[node];
        if (before == after)
        {
            return;
        }

        values[node] = after;
        if (Labels is { } labels)
        {
            Hashes = (Rehashed(Hashes.Fine, labels[node].Fine, before, after), Rehashed(Hashes.Coarse, labels[node].Coarse, before, after));
        }

        var own = net.EdgesOf(node);
        var (low, high, sign) = after > before ? (before, after, 1) : (after, before, -1);
        ticks += own.Length;
        foreach (ref readonly var edge in own)
        {
            if (edge.Kind == EdgeKind.Sum)
            {
                Set(edge.Target, Whole(values[edge.Target] + (((long)after - before) * edge.Factor)));
            }
            else if (edge.Kind > EdgeKind.Blocker)
            {
                Notify(edge);
            }
            else if (edge.Least <= low || edge.Least > high)
            {
                continue;
            }
            else if (edge.Kind == EdgeKind.Threshold)
            {
                Set(edge.Target, values[edge.Target] + (sign * edge.Factor));
            }
            else
            {
                ref int blockers = ref gates[edge.Target].Blockers;
                if ((blockers == 0) | ((blockers += sign * edge.Factor) == 0))
                {
                    Touch(edge.Target);
                }
            }
        }
    }

    private void Notify(in Edge edge)
    {
        switch (edge.Kind)
        {
            case EdgeKind.Function:
                ticks += 4;
                Set(edge.Target, Whole((long)net.Functions[edge.Target]!.Evaluate(values)));
                break;
            case EdgeKind.Intensity when gates[edge.Target].Blockers == 0:
                Touch(edge.Target);
                break;
            case EdgeKind.Observation:
                rewards[edge.Target] = double.NaN;
                break;
            case EdgeKind.Waiting:
                for (int waiting = firstWaiting[edge.Target]; waiting >= 0; waiting = gates[waiting].Next)
                {
                    Touch(waiting);
                }

                break;
        }
    }

    private void Relink(int transition, int shared)
    {
        ref var gate = ref gates[transition];
        gate.IsWaiting = !gate.IsWaiting;
        (gate.Previous, gate.Next) = gate.IsWaiting ? (-1, firstWaiting[shared]) : (gate.Previous, gate.Next);
        (gate.Previous < 0 ? ref firstWaiting[shared] : ref gates[gate.Previous].Next) = gate.IsWaiting ? transition : gate.Next;
        if (gate.Next >= 0)
        {
            gates[gate.Next].Previous = gate.IsWaiting ? transition : gate.Previous;
        }
    }

    private struct Gate
    {
        public int Blockers, Previous, Next;
        public bool IsTouched, IsWaiting;
    }
}
