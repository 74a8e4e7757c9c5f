namespace PetriRel.Numerics.Markov;

/// <summary>
/// Runs of states for threads to work on. They depend on the problem alone, and their results are combined in order,
/// so that no number depends on how many threads there are.
/// </summary>
internal sealed class Slices
{
    private const int MovesWorthThreads = 200_000, Most = 2, RowWork = 4;

    private readonly int[] ends;

    /// <summary>Cuts compressed rows into runs of about equal work, which begin at multiples of 8.</summary>
    public Slices(int[] rowStart)
    {
        int rows = rowStart.Length - 1, count = rowStart[rows] < MovesWorthThreads ? 1 : Most;
        long total = rowStart[rows] + ((long)RowWork * rows);
        ends = new int[count + 1];
        for (int slice = 1, row = 0; slice <= count; slice++)
        {
            while (row < rows && (slice == count || rowStart[row] + ((long)RowWork * row) < total * slice / count))
            {
                row += 8;
            }

            ends[slice] = Math.Min(row, rows);
        }
    }

    public int Count => ends.Length - 1;

    public (int First, int End) this[int slice] => (ends[slice], ends[slice + 1]);

    /// <summary>Does some work on the states from a first up to an end, for each slice.</summary>
    public void Run(Action<int, int> work)
    {
        if (Count == 1)
        {
            work(0, ends[1]);
            return;
        }

        Parallel.For(0, Count, slice => work(ends[slice], ends[slice + 1]));
    }

    /// <summary>The same, with each slice's result.</summary>
    public T[] Map<T>(Func<int, int, T> work)
    {
        var results = new T[Count];
        if (Count == 1)
        {
            results[0] = work(0, ends[1]);
            return results;
        }

        Parallel.For(0, Count, slice => results[slice] = work(ends[slice], ends[slice + 1]));
        return results;
    }
}
