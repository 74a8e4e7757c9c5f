using System.Runtime.CompilerServices;

namespace PetriRel.Numerics.Markov.Iteration;

/// <summary>Where each state's inflows will be stored, and which states are read from other slices and so need a copy.</summary>
internal sealed class SweepLayout
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SweepLayout(RateMatrix moves)
    {
        Slices = new(moves.RowStart);
        int[] ends = RowEnds = LargeArray.Cleared<int>(moves.Count + 1);
        List<int> copied = [];
        for (int slice = 0; slice < Slices.Count; slice++)
        {
            var (first, end) = Slices[slice];
            for (int state = first; state < end; state++)
            {
                bool crosses = false;
                foreach (int target in moves.Targets.AsSpan(moves.RowStart[state]..moves.RowStart[state + 1]))
                {
                    ends[target] += target == state ? 0 : 1;
                    crosses |= (uint)(target - first) >= (uint)(end - first);
                }

                if (crosses)
                {
                    copied.Add(state);
                }
            }
        }

        for (int state = 1; state < ends.Length; state++)
        {
            ends[state] += ends[state - 1];
        }

        (Copied, Length) = ([.. copied], Padded.Length(moves.Count) + copied.Count);
    }

    public Slices Slices { get; }

    /// <summary>Where each row ends. Filling the rows from the back turns these into their starts.</summary>
    public int[] RowEnds { get; }

    /// <summary>The states that have a copy, in rising order.</summary>
    public int[] Copied { get; }

    /// <summary>The length of a vector with its padding and the copies.</summary>
    public int Length { get; }
}
