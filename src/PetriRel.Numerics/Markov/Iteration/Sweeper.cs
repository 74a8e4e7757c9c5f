using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PetriRel.Numerics.Markov.Iteration;

/// <summary>
/// The balance equations of a chain, stored for Gauss-Seidel sweeps. The slices of a stage are swept at once: each reads the others' states
/// from a copy, made before the sweep, that follows the states in the same array.
/// </summary>
internal abstract class Sweeper
{
    protected Sweeper(RateMatrix moves, SweepLayout layout)
    {
        (Moves, Slices, Length) = (moves, new(moves.RowStart), layout.Length);
        double[] holding = Holding = Padded.Vector(moves.Count);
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

    private const int Lanes = SweepLayout.Lanes;

    private readonly int codeBits;
    private readonly int[] groupStart, copied;
    private readonly bool[] isChained;
    private readonly Slices[] stages;
    private readonly TWord[] words;

    public Sweeper(RateMatrix moves, SweepLayout layout, int codeBits)
        : base(moves, layout)
    {
        (this.codeBits, groupStart, isChained, copied) = (codeBits, layout.GroupStart, layout.IsChained, layout.Copied);
        words = LargeArray.Uninitialized<TWord>(groupStart[^1]);
        stages = layout.Stages;
        Slices.Run((first, end) =>
            words.AsSpan(groupStart[first / Lanes]..groupStart[Padded.Length(end) / Lanes]).Fill(TWord.CreateTruncating(Length - 1) << codeBits));
        int copy = copied.Length - 1;
        foreach (var stage in Enumerable.Reverse(stages))
        {
            for (int slice = stage.Count - 1; slice >= 0; slice--)
            {
                copy = Store(stage[slice], stage.Whole, layout.Inflows, copy);
            }
        }
    }

    public override void Sweep(double[] vector, double[]? sources)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(vector.Length, Length);
        ArgumentOutOfRangeException.ThrowIfLessThan(sources?.Length ?? Length, Holding.Length);
        vector[Length - 1] = 0;
        Slices.Run((first, end) => Copy(vector, first, end));
        Array.ForEach(stages, stage => stage.Run((first, end) => Sweep(vector, sources, first, end)));
    }

    public override double Imbalance(double[] high, double[] low, double[]? sources, double[] size, int anchor, double[] result) =>
        Slices.Map((first, end) => Imbalance(high, low, sources, size, anchor, result, first, end)).Aggregate(Math.Max);

    /// <summary>Files a slice's moves under their targets, last first. Takes the number of its last copy, and gives that of the slice before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Store((int First, int End) slice, (int First, int End) stage, int[] left, int copy)
    {
        var (starts, targets, (_, codes)) = Moves;
        for (int state = slice.End - 1; state >= slice.First; state--)
        {
            for (int edge = starts[state], last = starts[state + 1]; edge < last; edge++)
            {
                if (targets[edge] is var target && target != state)
                {
                    int place = SweepLayout.Crosses(target, slice, stage) ? Holding.Length + copy : state;
                    words[groupStart[target / Lanes] + (Lanes * --left[target]) + (target % Lanes)] =
                        (TWord.CreateTruncating(place) << codeBits) | TWord.CreateTruncating(codes is null ? edge : codes[edge]);
                }
            }

            copy -= copy >= 0 && copied[copy] == state ? 1 : 0;
        }

        return copy;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Copy(double[] vector, int first, int end)
    {
        var copies = vector.AsSpan(Holding.Length, copied.Length);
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
        ref double holding = ref MemoryMarshal.GetArrayDataReference(Holding);
        ref var moves = ref MemoryMarshal.GetArrayDataReference(words);
        int shift = codeBits;
        nuint mask = ((nuint)1 << shift) - 1;
        var flush = Vector256.Create(Flush);
        for (int state = first; state < end; state += Lanes)
        {
            nint move = groupStart[state / Lanes], last = groupStart[(state / Lanes) + 1];
            var inflows = sources is null ? default : Vector256.LoadUnsafe(ref sources[state]);
            double a = 0, b = 0, c = 0, d = 0;
            if (isChained[state / Lanes])
            {
                for (int lane = 0; lane < Lanes; lane++)
                {
                    double inflow = sources is null ? 0 : sources[state + lane];
                    for (nint own = move + lane; own < last; own += Lanes)
                    {
                        inflow = Add(inflow, Unsafe.Add(ref moves, own), ref rates, ref values, shift, mask);
                    }

                    Unsafe.Add(ref values, state + lane) = Math.FusedMultiplyAdd(inflow, Unsafe.Add(ref holding, state + lane), Flush) - Flush;
                }

                continue;
            }

            for (; move < last; move += Lanes)
            {
                ref var own = ref Unsafe.Add(ref moves, move);
                a = Add(a, own, ref rates, ref values, shift, mask);
                b = Add(b, Unsafe.Add(ref own, 1), ref rates, ref values, shift, mask);
                c = Add(c, Unsafe.Add(ref own, 2), ref rates, ref values, shift, mask);
                d = Add(d, Unsafe.Add(ref own, 3), ref rates, ref values, shift, mask);
            }

            (Vector256.FusedMultiplyAdd(inflows + Vector256.Create(a, b, c, d), Vector256.LoadUnsafe(ref holding, (nuint)state), flush) - flush)
                .StoreUnsafe(ref values, (nuint)state);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Add(double sum, TWord move, ref double rates, ref double values, int shift, nuint mask)
    {
        ulong word = ulong.CreateTruncating(move);
        return Math.FusedMultiplyAdd(Unsafe.Add(ref rates, (nuint)word & mask), Unsafe.Add(ref values, (nuint)(word >> shift)), sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Imbalance(double[] high, double[] low, double[]? sources, double[] size, int anchor, double[] result, int first, int end)
    {
        var (forwardStart, targets, rates) = Moves;
        double[] table = rates.Table;
        ulong mask = (1UL << codeBits) - 1;
        double largest = 0;
        for (int group = first / Lanes; group * Lanes < end; group++)
        {
            // Ogita, Rump and Oishi's Dot2, for the four rows at once.
            Vector256<double> sums = default, smalls = default, terms = default;
            for (int move = groupStart[group]; move < groupStart[group + 1]; move += Lanes)
            {
                var (a, b, c, d) = (Inflow(move), Inflow(move + 1), Inflow(move + 2), Inflow(move + 3));
                Vector256<double> rate = Vector256.Create(a.Rate, b.Rate, c.Rate, d.Rate);
                Vector256<double> value = Vector256.Create(high[a.From], high[b.From], high[c.From], high[d.From]);
                Vector256<double> product = rate * value, sum = sums + product, taken = sum - sums;
                smalls += Vector256.FusedMultiplyAdd(rate, value, -product) + (sums - (sum - taken) + (product - taken))
                    + (rate * Vector256.Create(low[a.From], low[b.From], low[c.From], low[d.From]));
                (sums, terms) = (sum, terms + Vector256.Abs(product));
            }

            for (int lane = 0, state = group * Lanes; lane < Lanes && state < end; lane++, state++)
            {
                CompensatedSum sum = default, outflow = default;
                for (int edge = forwardStart[state]; edge < forwardStart[state + 1]; edge++)
                {
                    outflow.Add(targets[edge] == state ? 0 : rates[edge]);
                }

                sum.Add(sums[lane]);
                sum.AddProduct(-outflow.Value, high[state]);
                sum.Add(sources is null ? 0 : sources[state]);
                result[state] = sum.Value + (smalls[lane] - (outflow.Value * low[state]) - (outflow.Remainder * high[state]));
                double roundings =
                    (((groupStart[group + 1] - groupStart[group]) / Lanes) + forwardStart[state + 1] - forwardStart[state] + 6) * Estimate.RoundingUnit;
                double error = 2 * roundings * roundings * (terms[lane] + (outflow.Value * (Math.Abs(high[state]) + size[state])));
                largest = Math.Max(largest, state == anchor ? 0 : (Math.Abs(result[state]) + error) * Holding[state] / size[state]);
            }
        }

        return largest * (1 + (8 * Estimate.RoundingUnit));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        (double Rate, int From) Inflow(int move)
        {
            ulong word = ulong.CreateTruncating(words[move]);
            int place = (int)(word >> codeBits);
            return place < high.Length ? (table[word & mask], place) : place == Length - 1 ? (0, 0) : (table[word & mask], copied[place - high.Length]);
        }
    }
}
