using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PetriRel.Numerics.Markov.Iteration;

/// <summary>
/// The balance equations of a chain, stored for Gauss-Seidel sweeps. Slices are swept at once: each reads the others' states
/// from a copy, made before the sweep, that follows the states in the same array.
/// </summary>
internal abstract class Sweeper
{
    protected Sweeper(RateMatrix moves, SweepLayout layout)
    {
        (Moves, Slices, Length) = (moves, layout.Slices, layout.Length);
        double[] holding = Holding = LargeArray.Uninitialized<double>(moves.Count);
        Slices.Run((first, end) =>
        {
            for (int state = first; state < end; state++)
            {
                holding[state] = 1 / moves.Outflow(state);
            }
        });
    }

    public RateMatrix Moves { get; }

    public Slices Slices { get; }

    /// <summary>The mean stay in each state.</summary>
    public double[] Holding { get; }

    /// <summary>The length of a vector that can be swept.</summary>
    public int Length { get; }

    public static Sweeper Of(RateMatrix moves)
    {
        int codeBits = Bits(moves.Rates.Codes is null ? moves.EdgeCount : moves.Rates.Table.Length);
        var layout = new SweepLayout(moves);
        return codeBits + Bits(layout.Length) <= 32 ? new Sweeper<uint>(moves, layout, codeBits) : new Sweeper<ulong>(moves, layout, codeBits);
    }

    /// <summary>Brings each state in turn into balance with its inflow and its source, if there are sources.</summary>
    public abstract void Sweep(double[] vector, double[]? sources);

    /// <summary>
    /// Each state's source and inflow less its outflow, for a vector given as a sum of two. Products and sums are carried
    /// to twice the usual digits. Returns a bound on the greatest ratio of an imbalance to the flow that its state's size stands for,
    /// the anchor apart.
    /// </summary>
    public abstract double Imbalance(double[] high, double[] low, double[]? sources, double[] size, int anchor, double[] result);

    private static int Bits(long count) => BitOperations.Log2((ulong)Math.Max(1, count - 1)) + 1;
}

/// <summary>A move is one word: the place of its source in the vector, above the index of its rate.</summary>
internal sealed class Sweeper<TWord> : Sweeper
    where TWord : unmanaged, IBinaryInteger<TWord>
{
    /// <summary>Adding this and taking it away rounds a smaller number to 0, since subnormal ones are slow.</summary>
    private const double Flush = 1e-270;

    private readonly int codeBits;
    private readonly int[] rowStart, copied;
    private readonly TWord[] words;

    public Sweeper(RateMatrix moves, SweepLayout layout, int codeBits)
        : base(moves, layout)
    {
        (this.codeBits, rowStart, copied) = (codeBits, layout.RowEnds, layout.Copied);
        words = LargeArray.Uninitialized<TWord>(rowStart[^1]);

        // Moves within a slice touch only its own rows, so the slices are filled at once; the few that cross follow.
        Slices.Run((first, end) =>
        {
            for (int state = end - 1; state >= first; state--)
            {
                Store(state, state, first, end, within: true);
            }
        });
        for (int copy = copied.Length - 1, slice = Slices.Count - 1; copy >= 0; copy--)
        {
            while (copied[copy] < Slices[slice].First)
            {
                slice--;
            }

            Store(copied[copy], Length - copied.Length + copy, Slices[slice].First, Slices[slice].End, within: false);
        }
    }

    public override void Sweep(double[] vector, double[]? sources)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(vector.Length, Length);
        Slices.Run((first, end) => Copy(vector, first, end));
        Slices.Run((first, end) => Sweep(vector, sources, first, end));
    }

    public override double Imbalance(double[] high, double[] low, double[]? sources, double[] size, int anchor, double[] result) =>
        Slices.Map((first, end) => Imbalance(high, low, sources, size, anchor, result, first, end)).Aggregate(Math.Max);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Store(int state, int place, int first, int end, bool within)
    {
        var (starts, targets, (_, codes)) = Moves;
        for (int edge = starts[state], last = starts[state + 1]; edge < last; edge++)
        {
            int target = targets[edge];
            if (target != state && (uint)(target - first) < (uint)(end - first) == within)
            {
                words[--rowStart[target]] = (TWord.CreateTruncating(place) << codeBits) | TWord.CreateTruncating(codes is null ? edge : codes[edge]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Copy(double[] vector, int first, int end)
    {
        var copies = vector.AsSpan(Length - copied.Length, copied.Length);
        int found = Array.BinarySearch(copied, first);
        for (int copy = found < 0 ? ~found : found; copy < copied.Length && copied[copy] < end; copy++)
        {
            copies[copy] = vector[copied[copy]];
        }
    }

    /// <summary>Indices are not checked here: the constructor made them, and the vector's length is known.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep(double[] vector, double[]? sources, int first, int end)
    {
        ref double values = ref MemoryMarshal.GetArrayDataReference(vector), rates = ref MemoryMarshal.GetArrayDataReference(Moves.Rates.Table);
        ref var moves = ref MemoryMarshal.GetArrayDataReference(words);
        int[] starts = rowStart;
        double[] holding = Holding;
        int shift = codeBits;
        nuint mask = ((nuint)1 << shift) - 1;
        nint move = starts[first];
        for (int state = first; state < end; state++)
        {
            double inflow = sources is null ? 0 : sources[state];
            for (nint last = starts[state + 1]; move < last; move++)
            {
                ulong word = ulong.CreateTruncating(Unsafe.Add(ref moves, move));
                inflow += Unsafe.Add(ref rates, (nuint)word & mask) * Unsafe.Add(ref values, (nuint)(word >> shift));
            }

            Unsafe.Add(ref values, state) = Math.FusedMultiplyAdd(inflow, holding[state], Flush) - Flush;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Imbalance(double[] high, double[] low, double[]? sources, double[] size, int anchor, double[] result, int first, int end)
    {
        var (forwardStart, targets, rates) = Moves;
        double[] table = rates.Table;
        ulong mask = (1UL << codeBits) - 1;
        double largest = 0;
        for (int state = first; state < end; state++)
        {
            var inflows = words.AsSpan(rowStart[state]..rowStart[state + 1]);
            var sum = default(CompensatedSum);
            var outflow = default(CompensatedSum);
            double small = 0, terms = 0;
            foreach (var move in inflows)
            {
                ulong word = ulong.CreateTruncating(move);
                int place = (int)(word >> codeBits), source = place < high.Length ? place : copied[place - high.Length];
                double rate = table[word & mask];
                sum.AddProduct(rate, high[source]);
                small += rate * low[source];
                terms += rate * Math.Abs(high[source]);
            }

            for (int edge = forwardStart[state]; edge < forwardStart[state + 1]; edge++)
            {
                outflow.Add(targets[edge] == state ? 0 : rates[edge]);
            }

            sum.AddProduct(-outflow.Value, high[state]);
            sum.Add(sources is null ? 0 : sources[state]);
            result[state] = sum.Value + (small - (outflow.Value * low[state]) - (outflow.Remainder * high[state]));
            double roundings = (inflows.Length + forwardStart[state + 1] - forwardStart[state] + 4) * Estimate.RoundingUnit;
            double error = 2 * roundings * roundings * (terms + (outflow.Value * (Math.Abs(high[state]) + size[state])));
            largest = Math.Max(largest, state == anchor ? 0 : (Math.Abs(result[state]) + error) * Holding[state] / size[state]);
        }

        return largest * (1 + (8 * Estimate.RoundingUnit));
    }
}
