namespace PetriRel.Numerics.Markov;

/// <summary>
/// Runs of states for threads to work on. They depend on the problem alone, and their results are combined in order,
/// so that no number depends on how many threads there are.
/// </summary>
internal sealed class Slices
{
    private const int Most = 64, RowWork = 4;

    /// <summary>The least moves of a slice. Handing out a smaller one would cost a good part of its time.</summary>
    private const int LeastMoves = 100_000;

    private readonly int[] ends;

    /// <summary>Cuts all rows into slices that are worth a thread each.</summary>
    public Slices(int[] rowStart)
        : this(rowStart, 0, rowStart.Length - 1, CountFor(rowStart[^1]))
    {
    }

    /// <summary>Cuts some compressed rows into runs of about equal work. The first must be a multiple of 8, and so is each cut.</summary>
    public Slices(int[] rowStart, int first, int end, int count)
    {
        long WorkTo(int row) => rowStart[row] - rowStart[first] + ((long)RowWork * (row - first));
        ends = new int[count + 1];
        for (int slice = 0, row = first; slice <= count; slice++)
        {
            for (long share = WorkTo(end) * slice / count; row < end && (slice == count || WorkTo(row) < share);)
            {
                row += 8;
            }

            ends[slice] = Math.Min(row, end);
        }
    }

    public int Count => ends.Length - 1;

    public (int First, int End) Whole => (ends[0], ends[^1]);

    public (int First, int End) this[int slice] => (ends[slice], ends[slice + 1]);

    /// <summary>A power of 2, which the usual numbers of cores share evenly.</summary>
    public static int CountFor(int moves) => 1 << int.Log2(Math.Clamp(moves / LeastMoves, 1, Most));

    /// <summary>Does some work on the states from a first up to an end, for each slice.</summary>
    public void Run(Action<int, int> work)
    {
        if (Count == 1)
        {
            work(ends[0], ends[1]);
            return;
        }

        OrderedParallel.For(Count, slice => work(ends[slice], ends[slice + 1]));
    }

    /// <summary>The same, with each slice's result.</summary>
    public T[] Map<T>(Func<int, int, T> work)
    {
        var results = new T[Count];
        if (Count == 1)
        {
            results[0] = work(ends[0], ends[1]);
            return results;
        }

        OrderedParallel.For(Count, slice => results[slice] = work(ends[slice], ends[slice + 1]));
        return results;
    }
}
