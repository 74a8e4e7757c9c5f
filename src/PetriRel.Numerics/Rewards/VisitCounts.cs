using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PetriRel.Numerics.Rewards;

/// <summary>The joint chances of the state and the number of visits outside the main set: a row for each state, over one window of counts.</summary>
internal sealed class VisitCounts
{
    /// <summary>The work of a move besides its multiplications.</summary>
    private const int MoveWork = 20;

    private readonly SplitChain split;
    private readonly double allowedDrop;

    // A row holds chances only where its flag is set, and the window begins at an offset in it. Beyond the window it may hold anything.
    private double[] rows, spareRows = [], inMain = [], inOther = [];
    private bool[] live, spareLive;
    private int stride = 1, offset, liveEnd;
    private double negligible;

    /// <param name="split">The chain.</param>
    /// <param name="allowedDrop">The chance that one step may drop.</param>
    public VisitCounts(SplitChain split, double allowedDrop)
    {
        double[] initial = split.Problem.Initial;
        (this.split, this.allowedDrop, negligible) = (split, allowedDrop, allowedDrop / initial.Length);
        (rows, live, spareLive, liveEnd) = ([.. initial], Array.ConvertAll(initial, chance => chance > 0), new bool[initial.Length], initial.Length);
    }

    /// <summary>The least count of the window.</summary>
    public int First { get; private set; }

    public int Width { get; private set; } = 1;

    /// <summary>A bound on the chance that has been dropped, or misplaced by rounding.</summary>
    public double Error { get; private set; }

    /// <summary>Takes a step, and keeps the counts from a first up to an end. Returns the main set's chances over the window before it, and the work.</summary>
    public (ReadOnlyMemory<double> InMainSet, double Work) Step(int first, int end)
    {
        int width = Width, nextStride = width + 1, count = live.Length;
        if (spareRows.Length < count * nextStride)
        {
            spareRows = GC.AllocateUninitializedArray<double>(count * (nextStride + (width / 4)));
        }

        if (inMain.Length <= width)
        {
            (inMain, inOther) = (new double[2 * nextStride], new double[2 * nextStride]);
        }

        Array.Clear(inMain, 0, nextStride);
        Array.Clear(inOther, 0, nextStride);
        double work = Spread(nextStride);
        (rows, spareRows, live, spareLive, stride) = (spareRows, rows, spareLive, live, nextStride);

        // A negligible chance at each end is dropped too.
        int low = Math.Max(0, first - First), high = Math.Min(nextStride, end - First);
        for (double dropped = 0; low < high && (dropped += inMain[low] + inOther[low]) <= allowedDrop / 4; low++)
        {
            Error += inMain[low] + inOther[low];
        }

        for (double dropped = 0; low < high && (dropped += inMain[high - 1] + inOther[high - 1]) <= allowedDrop / 4; high--)
        {
            Error += inMain[high - 1] + inOther[high - 1];
        }

        (First, offset, Width) = (First + low, low, Math.Max(0, high - low));
        return (inMain.AsMemory(0, width), work);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(Span<double> sum, double factor, ReadOnlySpan<double> terms)
    {
        var blocks = MemoryMarshal.Cast<double, Vector<double>>(terms);
        var sums = MemoryMarshal.Cast<double, Vector<double>>(sum)[..blocks.Length];
        for (int block = 0; block < blocks.Length; block++)
        {
            sums[block] += factor * blocks[block];
        }

        for (int index = blocks.Length * Vector<double>.Count; index < terms.Length; index++)
        {
            sum[index] += factor * terms[index];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Total(ReadOnlySpan<double> terms)
    {
        var sum = Vector<double>.Zero;
        foreach (var block in MemoryMarshal.Cast<double, Vector<double>>(terms))
        {
            sum += block;
        }

        double total = Vector.Sum(sum);
        foreach (double term in terms[(terms.Length & -Vector<double>.Count)..])
        {
            total += term;
        }

        return total;
    }

    /// <summary>Carries each row along its state's moves, and sums the rows of each set as they will stand after the step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Spread(int nextStride)
    {
        var (starts, targets, _) = split.Problem.Moves;
        int end = liveEnd;
        long moved = 0;
        double dropped = 0, rounding = 0;
        bool wantsMore = false;
        liveEnd = 0;
        for (int state = 0; state < end; state++)
        {
            // A state of the other set that is never left has lost the race.
            bool isLive = live[state] && (split.IsMain[state] || split.Problem.Outflows[state] > 0);
            live[state] = false;
            if (!isLive)
            {
                continue;
            }

            var row = rows.AsSpan((state * stride) + offset, Width);
            double chance = Total(row);
            rounding += chance * split.Problem.StepErrors[state];
            if (chance <= negligible && !(wantsMore |= dropped + chance > allowedDrop / 2))
            {
                dropped += chance;
                continue;
            }

            int shift = split.IsMain[state] ? 0 : 1;
            Add(shift == 0 ? inMain : inOther.AsSpan(1), 1, row);
            Add(NextRow(state, nextStride)[shift..], split.Stays[state], row);
            for (int edge = starts[state]; edge < starts[state + 1]; edge++)
            {
                Add(NextRow(targets[edge], nextStride)[shift..], split.Chances[edge], row);
            }

            moved += starts[state + 1] - starts[state] + 4;
        }

        // Few states come near the limit, so it is raised for as long as a step's total stays small.
        (Error, negligible) = (Error + dropped + rounding, Math.Min(allowedDrop / 2, negligible * (wantsMore ? 0.7 : 1.1)));
        return end + (4 * MoveWork) + ((double)moved * (Width + MoveWork));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> NextRow(int state, int nextStride)
    {
        var row = spareRows.AsSpan(state * nextStride, nextStride);
        if (!spareLive[state])
        {
            (spareLive[state], liveEnd) = (true, Math.Max(liveEnd, state + 1));
            row.Clear();
        }

        return row;
    }
}
