using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PetriRel.Numerics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace PetriRel.Renewal.Steps;

/// <summary>
/// Remembers what has entered the nodes under one fixed delay d, and gives it back as firings once d has passed: moved on by e^(Qd),
/// where Q holds the moves that the clock outlives. Each term of a step's series is moved on alike, so four go at once.
/// </summary>
internal sealed class DelayLine
{
    private const int Width = 4, LeastSharedWork = 100_000;

    private readonly StepLayout layout;
    private readonly DelayedNodes nodes;
    private readonly int groups;

    // By step and then by group of terms.
    private readonly Lanes[][] entered;
    private readonly Lanes[][] fired, spare;
    private int slot;

    public DelayLine(StepLayout layout, DelayedNodes nodes)
    {
        (this.layout, this.nodes, groups) = (layout, nodes, (layout.Terms + 1) / Width);
        Lanes[][] Vectors(int count, int length) => [.. Enumerable.Range(0, count).Select(_ => new Lanes[length])];
        (entered, fired, spare) = (Vectors(groups, nodes.Steps * nodes.Count), Vectors(groups, nodes.Count), Vectors(groups, nodes.Count));
        slot = -1;
    }

    /// <summary>The error of the firings, as a share of what entered.</summary>
    public double Error => nodes.Moves.Tail + nodes.Moves.RelativeError + (((nodes.Rate * nodes.Steps * layout.Step) + 1) * layout.MoveError);

    /// <summary>Goes on to the next step, and finds its firings.</summary>
    public void Advance()
    {
        slot = (slot + 1) % nodes.Steps;
        if ((long)nodes.Count * nodes.Moves.Last >= LeastSharedWork)
        {
            OrderedParallel.For(groups, Fire);
            return;
        }

        for (int group = 0; group < groups; group++)
        {
            Fire(group);
        }
    }

    /// <summary>Copies one term of this step's firings to its place among all nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(int term, double[] firings)
    {
        var numbers = MemoryMarshal.Cast<Lanes, double>(fired[term / Width].AsSpan());
        for (int node = 0; node < nodes.Count; node++)
        {
            firings[nodes.First + node] = numbers[(node * Width) + (term % Width)];
        }
    }

    /// <summary>Remembers one term of this step's entries, and gives the sum of their sizes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Write(int term, double[] entries)
    {
        var numbers = MemoryMarshal.Cast<Lanes, double>(entered[term / Width].AsSpan(slot * nodes.Count, nodes.Count));
        double size = 0;
        for (int node = 0; node < nodes.Count; node++)
        {
            size += Math.Abs(numbers[(node * Width) + (term % Width)] = entries[nodes.First + node]);
        }

        return size;
    }

    /// <summary>Uniformization, summed by Horner's rule.</summary>
    private void Fire(int group)
    {
        var source = entered[group].AsSpan(slot * nodes.Count, nodes.Count);
        Array.Clear(fired[group]);
        for (int moves = nodes.Moves.Last; moves >= 0; moves--)
        {
            Move(fired[group], nodes.Moves[moves], source, spare[group]);
            (fired[group], spare[group]) = (spare[group], fired[group]);
        }
    }

    /// <summary>Nearly all the time goes here. The layout's indexes are all in range, so they go unchecked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move(Lanes[] before, double weight, ReadOnlySpan<Lanes> source, Span<Lanes> after)
    {
        ReadOnlySpan<int> starts = layout.Inside.Start.AsSpan(nodes.First, nodes.Count + 1);
        ReadOnlySpan<double> outflows = layout.Outflows.AsSpan(nodes.First, nodes.Count);
        ref var values = ref MemoryMarshal.GetArrayDataReference(before);
        ref int columns = ref MemoryMarshal.GetArrayDataReference(layout.Inside.Columns);
        ref double rates = ref MemoryMarshal.GetArrayDataReference(layout.Inside.Weights);
        var (stay, first, entry) = (nodes.Rate == 0 ? 0 : 1 / nodes.Rate, (nint)nodes.First, (nint)starts[0]);
        for (int node = 0; node < outflows.Length; node++)
        {
            var own = Unsafe.Add(ref values, node);
            var change = -outflows[node] * own;
            for (nint end = starts[node + 1]; entry < end; entry++)
            {
                change += Unsafe.Add(ref rates, entry) * Unsafe.Add(ref values, Unsafe.Add(ref columns, entry) - first);
            }

            after[node] = (weight * source[node]) + own + (stay * change);
        }
    }
}
