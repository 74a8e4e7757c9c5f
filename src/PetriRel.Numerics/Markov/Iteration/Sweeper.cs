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
    protected Sweeper(RateMatrix moves)
    {
        Moves = moves;
        Slices = new(moves.RowStart);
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
    public abstract int Length { get; }

    public static Sweeper Of(RateMatrix moves)
    {
        int codeBits = Bits(moves.Rates.Codes is null ? moves.EdgeCount : moves.Rates.Table.Length);
        return codeBits + Bits(2L * Padded.Length(moves.Count)) <= 32 ? new Sweeper<uint>(moves, codeBits) : new Sweeper<ulong>(moves, codeBits);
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Sweeper(RateMatrix moves, int codeBits)
        : base(moves)
    {
        this.codeBits = codeBits;
        int count = moves.Count;
        rowStart = LargeArray.Cleared<int>(count + 1);
        int[] copyAt = new int[count], targets = moves.Targets;
        List<int> copies = [];
        for (int slice = 0; slice < Slices.Count; slice++)
        {
            var (first, end) = Slices[slice];
            for (int state = first; state < end; state++)
            {
                bool crosses = false;
                foreach (int target in targets.AsSpan(moves.RowStart[state]..moves.RowStart[state + 1]))
                {
                    rowStart[target] += target == state ? 0 : 1;
                    crosses |= (uint)(target - first) >= (uint)(end - first);
                }

                if (crosses)
                {
                    copyAt[state] = Padded.Length(count) + copies.Count;
                    copies.Add(state);
                }
            }
        }

        for (int state = 1; state <= count; state++)
        {
            rowStart[state] += rowStart[state - 1];
        }

        (copied, words) = ([.. copies], LargeArray.Uninitialized<TWord>(rowStart[count]));
        ushort[]? codes = moves.Rates.Codes;
        for (int slice = Slices.Count - 1; slice >= 0; slice--)
        {
            var (first, end) = Slices[slice];
            for (int state = end - 1; state >= first; state--)
            {
                for (int edge = moves.RowStart[state], last = moves.RowStart[state + 1]; edge < last; edge++)
                {
                    int target = targets[edge], place = (uint)(target - first) < (uint)(end - first) ? state : copyAt[state];
                    if (target != state)
                    {
                        words[--rowStart[target]] = (TWord.CreateTruncating(place) << codeBits) | TWord.CreateTruncating(codes is null ? edge : codes[edge]);
                    }
                }
            }
        }
    }

    public override int Length => Padded.Length(Moves.Count) + copied.Length;

    public override void Sweep(double[] vector, double[]? sources)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(vector.Length, Length);
        for (int copy = 0; copy < copied.Length; copy++)
        {
            vector[Length - copied.Length + copy] = vector[copied[copy]];
        }

        Slices.Run((first, end) => Sweep(vector, sources, first, end));
    }

    public override double Imbalance(double[] high, double[] low, double[]? sources, double[] size, int anchor, double[] result) =>
        Slices.Map((first, end) => Imbalance(high, low, sources, size, anchor, result, first, end)).Aggregate(Math.Max);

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
            var sum = default(CompensatedSum);
            var outflow = default(CompensatedSum);
            double small = 0, terms = 0;
            foreach (var move in words.AsSpan(rowStart[state]..rowStart[state + 1]))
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
            double roundings = (rowStart[state + 1] - rowStart[state] + forwardStart[state + 1] - forwardStart[state] + 4) * Estimate.RoundingUnit;
            double error = 2 * roundings * roundings * (terms + (outflow.Value * (Math.Abs(high[state]) + size[state])));
            largest = Math.Max(largest, state == anchor ? 0 : (Math.Abs(result[state]) + error) * Holding[state] / size[state]);
        }

        return largest * (1 + (8 * Estimate.RoundingUnit));
    }
}
