using System.Runtime.InteropServices;
using PetriRel.Nets;

namespace PetriRel.Simulation;

/// <summary>A marking that a simulation has met, with what the token game says of it.</summary>
internal sealed class Marking
{
    private readonly Net net;
    private bool? up;
    private double[]? rewards;

    public Marking(Net net, int[] tokens, int[] clockTransitions, Span<Firing> buffer)
    {
        (this.net, Tokens) = (net, tokens);
        Firing[] firings = [.. buffer[..net.Firings(tokens, buffer, out bool vanishing)]];
        Firing[] random = Array.FindAll(firings, firing => net.Transitions[firing.Transition].Timing != Timing.General);
        IsVanishing = vanishing;
        Clocks = Array.FindAll(clockTransitions, transition => net.IsEnabled(transition, tokens));
        Exits = [.. Array.ConvertAll(random, firing => firing.Transition), .. vanishing ? [] : Clocks];
        Cumulated = Array.ConvertAll(random, firing => Total += firing.Intensity);
        Next = new Marking?[Exits.Length];
    }

    public static IEqualityComparer<int[]> ByTokens { get; } = EqualityComparer<int[]>.Create((a, b) => a.AsSpan().SequenceEqual(b), tokens =>
    {
        HashCode hash = default;
        hash.AddBytes(MemoryMarshal.AsBytes(tokens.AsSpan()));
        return hash.ToHashCode();
    });

    public int[] Tokens { get; }

    public bool IsVanishing { get; }

    /// <summary>The transitions with a general delay whose arcs and guard allow them.</summary>
    public int[] Clocks { get; }

    /// <summary>The transitions that can fire: first those with a rate or weight, then the clocks.</summary>
    public int[] Exits { get; }

    /// <summary>The running sums of the rates or weights.</summary>
    public double[] Cumulated { get; }

    public double Total { get; private set; }

    /// <summary>Where each exit leads, if that is known and kept.</summary>
    public Marking?[] Next { get; }

    public bool IsKept { get; init; }

    /// <summary>For each goal of <see cref="MarkingGraph.MayReach"/>, whether it lies ahead, once that is known.</summary>
    public bool?[]? Outlook { get; set; }

    /// <summary>Time spent here that is not yet counted.</summary>
    public double PendingTime { get; set; }

    public bool IsUp => up ??= net.Up is null ? throw new InvalidOperationException("The model does not say which markings are up.") : net.IsUp(Tokens);

    public double Reward(int reward)
    {
        rewards ??= [.. net.Rewards.Select(_ => double.NaN)];
        return double.IsNaN(rewards[reward]) ? rewards[reward] = net.Reward(reward, Tokens) : rewards[reward];
    }

    /// <summary>Picks an exit in proportion to its rate or weight.</summary>
    public int Pick(Random random)
    {
        int exit = 0, last = Cumulated.Length - 1;
        for (double point = last == 0 ? 0 : random.NextDouble() * Total; exit < last && Cumulated[exit] <= point;)
        {
            exit++;
        }

        return exit;
    }
}
