using System.Runtime.CompilerServices;

namespace PetriRel.Numerics.Markov.Iteration;

/// <summary>Where each state's inflows will be stored, and which states are read from other slices and so need a copy.</summary>
internal sealed class SweepLayout
{
    // States are reordered within windows of this many, unless more than a few moves lead forward within one.
    private const int WindowBits = 9, Window = 1 << WindowBits, FewMoves = 24, LongestSorted = 63;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SweepLayout(RateMatrix moves)
    {
        Slices = new(moves.RowStart);
        int[] ends = RowEnds = LargeArray.Cleared<int>(moves.Count + 1);
        int[] forward = new int[(moves.Count >> WindowBits) + 1];
        List<int> copied = [];
        for (int slice = 0; slice < Slices.Count; slice++)
        {
            var (first, end) = Slices[slice];
            for (int state = first; state < end; state++)
            {
                bool crosses = false;
                int near = 0;
                uint left = (uint)((state | (Window - 1)) - state);
                foreach (int target in moves.Targets.AsSpan(moves.RowStart[state]..moves.RowStart[state + 1]))
                {
                    ends[target] += target == state ? 0 : 1;
                    crosses |= (uint)(target - first) >= (uint)(end - first);
                    near += (uint)(target - state - 1) < left ? 1 : 0;
                }

                forward[state >> WindowBits] += near;
                if (crosses)
                {
                    copied.Add(state);
                }
            }
        }

        int[] order = Order = LargeArray.Uninitialized<int>(moves.Count + 1);
        Slices.Run((first, end) =>
        {
            for (int start = first, stop; start < end; start = stop)
            {
                stop = Math.Min(end, (start | (Window - 1)) + 1);
                Sort(start, ends.AsSpan(start..stop), forward[start >> WindowBits] <= FewMoves && stop - start == Window ? LongestSorted : 0, order);
            }
        });
        order[^1] = moves.Count;
        for (int place = 1; place < order.Length; place++)
        {
            ends[order[place]] += ends[order[place - 1]];
        }

        (Copied, Length) = ([.. copied], Padded.Length(moves.Count) + copied.Count);
    }

    public Slices Slices { get; }

    /// <summary>The states in the order of the sweep, which is that of their rows, and then their count.</summary>
    public int[] Order { get; }

    /// <summary>Where each row ends. Filling the rows from the back turns these into their starts.</summary>
    public int[] RowEnds { get; }

    /// <summary>The states that have a copy, in rising order.</summary>
    public int[] Copied { get; }

    /// <summary>The length of a vector with its padding and the copies.</summary>
    public int Length { get; }

    /// <summary>Rows of equal length go together, so that the processor can foresee where each ends. That halves the time of a sweep.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sort(int first, ReadOnlySpan<int> lengths, int longest, int[] order)
    {
        Span<int> before = stackalloc int[LongestSorted + 2];
        foreach (int length in lengths)
        {
            before[Math.Min(length, longest) + 1]++;
        }

        for (int length = 1; length <= longest; length++)
        {
            before[length] += before[length - 1];
        }

        for (int index = 0; index < lengths.Length; index++)
        {
            order[first + before[Math.Min(lengths[index], longest)]++] = first + index;
        }
    }
}
