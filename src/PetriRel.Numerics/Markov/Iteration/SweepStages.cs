using System.Runtime.CompilerServices;

namespace PetriRel.Numerics.Markov.Iteration;

/// <summary>
/// The order of a parallel sweep: stages follow each other, and the slices of one run at once and see each other's old values.
/// The levels of a breadth-first numbering make stages that lose next to nothing, since few moves stay within one.
/// </summary>
internal static class SweepStages
{
    /// <summary>Where levels are too narrow to share, one stage has slices of this many. With fewer, news takes too many sweeps to spread.</summary>
    private const int LevelsPerSlice = 100;

    /// <summary>Slices of a level are smaller than others, since the threads are already running.</summary>
    private const int Finer = 4;

    private const double LeastShared = 0.75, MostWithin = 0.25;

    public static Slices[] Of(RateMatrix moves)
    {
        var (starts, within) = Levels(moves);
        Slices Stage(int first, int end) =>
            new(moves.RowStart, first, end, Slices.CountFor((int)Math.Min(int.MaxValue, Finer * (long)(moves.RowStart[end] - moves.RowStart[first]))));
        Slices[] levels = Slices.CountFor(moves.EdgeCount) == 1 ? [] : [.. starts.Zip(starts.Skip(1), Stage)];
        double shared = levels.Where(level => level.Count >= Finer).Sum(level => moves.RowStart[level[level.Count - 1].End] - moves.RowStart[level[0].First]);
        return shared > LeastShared * moves.EdgeCount && within < MostWithin * moves.EdgeCount
            ? levels
            : [new(moves.RowStart, 0, moves.Count, Math.Min(Slices.CountFor(moves.EdgeCount), 1 << int.Log2(Math.Max(2, starts.Count / LevelsPerSlice))))];
    }

    /// <summary>Each level ends with the last state that an earlier one leads to. Also counts the moves that stay within a level.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (List<int> Starts, long Within) Levels(RateMatrix moves)
    {
        List<int> starts = [0];
        long within = 0;
        for (int first = 0, furthest = 0; first < moves.Count; first = starts[^1])
        {
            int end = Math.Min(moves.Count, Padded.Length(Math.Max(first, furthest) + 1));
            foreach (int target in moves.Targets.AsSpan(moves.RowStart[first]..moves.RowStart[end]))
            {
                furthest = Math.Max(furthest, target);
                within += (uint)(target - first) < (uint)(end - first) ? 1 : 0;
            }

            starts.Add(end);
        }

        return (starts, within);
    }
}
