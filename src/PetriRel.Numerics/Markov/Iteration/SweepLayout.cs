using System.Runtime.CompilerServices;

namespace PetriRel.Numerics.Markov.Iteration;

/// <summary>
/// Where each state's inflows will be stored, and which states are read from other slices of their stage and so need a copy.
/// Rows are interleaved in groups of four and padded to the longest (sliced ELLPACK), so that their sums run side by side and one branch ends all four.
/// </summary>
internal sealed class SweepLayout
{
    public const int Lanes = 4;

    public SweepLayout(RateMatrix moves)
    {
        Stages = SweepStages.Of(moves);
        int groups = Padded.Length(moves.Count) / Lanes;
        (Inflows, GroupStart, IsChained) = (LargeArray.Cleared<int>(groups * Lanes), new int[groups + 1], new bool[groups]);
        List<int> copied = [];
        foreach (var stage in Stages)
        {
            for (int slice = 0; slice < stage.Count; slice++)
            {
                Count(moves, stage[slice], stage.Whole, copied);
            }
        }

        Copied = [.. copied];
        for (int group = 0, row = 0; group < groups; group++, row += Lanes)
        {
            GroupStart[group + 1] =
                checked(GroupStart[group] + (Lanes * Math.Max(Math.Max(Inflows[row], Inflows[row + 1]), Math.Max(Inflows[row + 2], Inflows[row + 3]))));
        }

        Length = Padded.Length(moves.Count) + Copied.Length + 1;
    }

    public Slices[] Stages { get; }

    /// <summary>The number of moves into each state. Filling the rows counts them down.</summary>
    public int[] Inflows { get; }

    public int[] GroupStart { get; }

    /// <summary>Whether a state of the group reads an earlier one of it, so that they must be taken in turn.</summary>
    public bool[] IsChained { get; }

    /// <summary>The states that have a copy, in rising order.</summary>
    public int[] Copied { get; }

    /// <summary>The length of a vector with its padding, the copies, and last a 0 for the rows' padding to read.</summary>
    public int Length { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Crosses(int target, (int First, int End) slice, (int First, int End) stage) =>
        ((uint)(target - stage.First) < (uint)(stage.End - stage.First)) & ((uint)(target - slice.First) >= (uint)(slice.End - slice.First));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Count(RateMatrix moves, (int First, int End) slice, (int First, int End) stage, List<int> copied)
    {
        int[] inflows = Inflows;
        for (int state = slice.First; state < slice.End; state++)
        {
            bool crosses = false, chains = false;
            foreach (int target in moves.Targets.AsSpan(moves.RowStart[state]..moves.RowStart[state + 1]))
            {
                inflows[target] += target == state ? 0 : 1;
                crosses |= Crosses(target, slice, stage);
                chains |= ((target ^ state) < Lanes) & (target > state);
            }

            IsChained[state / Lanes] |= chains;
            if (crosses)
            {
                copied.Add(state);
            }
        }
    }
}
