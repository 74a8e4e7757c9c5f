using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PetriRel.Numerics.Markov.Transient;

/// <summary>One step of a uniformized chain, applied to a vector that is not negative.</summary>
internal sealed class UniformStep
{
    /// <summary>Entries below this become 0, since subnormal numbers are slow.</summary>
    public const double Flushed = 1e-280;

    private const int LongRow = 24, Lanes = 4, MovesInCache = 4_000_000;

    private readonly RateMatrix rows;
    private readonly Slices slices;
    private readonly double[] stay;
    private readonly double stepLength;

    // Short rows are interleaved in groups of four and padded with rate 0 (sliced ELLPACK). The others are summed one by one.
    private readonly int[] groupStart, sources, others;
    private readonly RateColumn rates;

    /// <param name="rows">The moves into each state, to carry chances forward; or those out of it, without loops, to carry values back.</param>
    /// <param name="outflows">The rate at which each state is left.</param>
    /// <param name="rate">The rate of the steps, which no outflow exceeds.</param>
    public UniformStep(RateMatrix rows, double[] outflows, double rate)
    {
        (this.rows, slices, stepLength) = (rows, new(rows.RowStart), 1 / rate);
        stay = Array.ConvertAll(outflows, outflow => Math.Max(0, rate - outflow) / rate);
        groupStart = new int[(rows.Count / Lanes) + 1];
        List<int> apart = [];
        int longest = 0;
        for (int state = 0, width = 0; state < rows.Count; state++)
        {
            int length = rows.RowStart[state + 1] - rows.RowStart[state];
            (longest, width) = (Math.Max(longest, length), Math.Max(width, length > LongRow ? 0 : length));
            if (length > LongRow || state / Lanes == groupStart.Length - 1)
            {
                apart.Add(state);
            }

            if (state % Lanes == Lanes - 1)
            {
                (groupStart[(state / Lanes) + 1], width) = (checked(groupStart[state / Lanes] + (Lanes * width)), 0);
            }
        }

        bool isCoded = rows.EdgeCount > MovesInCache && rows.Rates is { Codes: not null, Table.Length: <= ushort.MaxValue };
        (others, sources) = ([.. apart], LargeArray.Uninitialized<int>(groupStart[^1]));
        rates = isCoded
            ? new([.. rows.Rates.Table, 0], LargeArray.Uninitialized<ushort>(sources.Length))
            : new(LargeArray.Uninitialized<double>(sources.Length));
        slices.Run(Interleave);
        RelativeError = ErrorOfRow(longest);
    }

    /// <summary>A bound on the relative error that each step adds to a result.</summary>
    public double RelativeError { get; }

    /// <summary>About how many nanoseconds a step takes.</summary>
    public double Work => (0.4 * (rows.EdgeCount + (2.0 * rows.Count))) + 10;

    public static double ErrorOfRow(int length) => (Math.Min(length, LongRow) + 7) * Estimate.RoundingUnit;

    public void Apply(double[] from, double[] to)
    {
        if (slices.Count == 1)
        {
            Apply(from, to, 0, stay.Length);
        }
        else
        {
            ApplyInSlices(from, to);
        }
    }

    // Apart, so that the steps of a small chain allocate no closure.
    private void ApplyInSlices(double[] from, double[] to) => slices.Run((first, end) => Apply(from, to, first, end));

    private void Interleave(int first, int end)
    {
        for (int state = first; state < end - (end % Lanes); state++)
        {
            int edge = rows.RowStart[state], last = rows.RowStart[state + 1] - edge > LongRow ? edge : rows.RowStart[state + 1];
            for (int slot = groupStart[state / Lanes] + (state % Lanes); slot < groupStart[(state / Lanes) + 1]; slot += Lanes, edge++)
            {
                sources[slot] = edge < last ? rows.Targets[edge] : state;
                if (rates.Codes is { } codes)
                {
                    codes[slot] = edge < last ? rows.Rates.Codes![edge] : (ushort)(rates.Table.Length - 1);
                }
                else
                {
                    rates.Table[slot] = edge < last ? rows.Rates[edge] : 0;
                }
            }
        }
    }

    /// <summary>Indices are not checked in the inner loops: the constructor made them, and the vectors' length is known.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Apply(double[] from, double[] to, int first, int end)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(from.Length, to.Length), stay.Length);
        ref double values = ref MemoryMarshal.GetArrayDataReference(from), table = ref MemoryMarshal.GetArrayDataReference(rates.Table);
        ref int places = ref MemoryMarshal.GetArrayDataReference(sources);
        var (codes, length, flushed) = (rates.Codes, Vector256.Create(stepLength), Vector256.Create(Flushed));
        for (int state = first, slot = groupStart[first / Lanes]; state + Lanes <= end; state += Lanes)
        {
            Vector256<double> inflow = default;
            for (int last = groupStart[(state / Lanes) + 1]; slot < last; slot += Lanes)
            {
                ref int own = ref Unsafe.Add(ref places, slot);
                var factors = codes is null ? Vector256.LoadUnsafe(ref table, (nuint)slot) : Vector256.Create(
                    Unsafe.Add(ref table, codes[slot]), Unsafe.Add(
                        ref table, codes[slot + 1]), Unsafe.Add(ref table, codes[slot + 2]), Unsafe.Add(ref table, codes[slot + 3]));
                var chances = Vector256.Create(
                    Unsafe.Add(ref values, own), Unsafe.Add(ref values, Unsafe.Add(ref own, 1)), Unsafe.Add(ref values, Unsafe.Add(ref own, 2)),
                    Unsafe.Add(ref values, Unsafe.Add(ref own, 3)));
                inflow = Vector256.FusedMultiplyAdd(factors, chances, inflow);
            }

            var next = Vector256.FusedMultiplyAdd(inflow, length, Vector256.LoadUnsafe(ref stay[state]) * Vector256.LoadUnsafe(ref from[state]));
            Vector256.AndNot(next, Vector256.LessThan(next, flushed)).StoreUnsafe(ref to[state]);
        }

        int found = Array.BinarySearch(others, first);
        for (int index = found < 0 ? ~found : found; index < others.Length && others[index] is var state && state < end; index++)
        {
            double next = Math.FusedMultiplyAdd(LongSum(from, rows.RowStart[state], rows.RowStart[state + 1]), stepLength, stay[state] * from[state]);
            to[state] = next < Flushed ? 0 : next;
        }
    }

    /// <summary>Short runs are summed plainly, and their sums with compensation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LongSum(double[] from, int edge, int end)
    {
        var (_, origins, own) = rows;
        var sum = default(CompensatedSum);
        while (edge < end)
        {
            double run = 0;
            for (int last = Math.Min(end, edge + (LongRow / 2)); edge < last; edge++)
            {
                run += own[edge] * from[origins[edge]];
            }

            sum.Add(run);
        }

        return sum.Value;
    }
}
