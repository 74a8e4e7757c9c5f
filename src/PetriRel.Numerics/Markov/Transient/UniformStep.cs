using System.Runtime.CompilerServices;

namespace PetriRel.Numerics.Markov.Transient;

/// <summary>One step of a uniformized chain, applied to a vector that is not negative.</summary>
internal sealed class UniformStep
{
    /// <summary>Entries below this become 0, since subnormal numbers are slow.</summary>
    public const double Flushed = 1e-280;

    private const int LongRow = 24, MovesInCache = 2_000_000;

    private readonly RateMatrix rows;
    private readonly Slices slices;
    private readonly double[] stay;
    private readonly double stepLength;

    /// <param name="rows">The moves into each state, to carry chances forward; or those out of it, without loops, to carry values back.</param>
    /// <param name="outflows">The rate at which each state is left.</param>
    /// <param name="rate">The rate of the steps, which no outflow exceeds.</param>
    public UniformStep(RateMatrix rows, double[] outflows, double rate)
    {
        (this.rows, slices, stepLength) = (rows.EdgeCount <= MovesInCache ? rows.WithPlainRates() : rows, new(rows.RowStart), 1 / rate);
        stay = Array.ConvertAll(outflows, outflow => Math.Max(0, rate - outflow) / rate);
        int longest = 0;
        for (int state = 0; state < rows.Count; state++)
        {
            longest = Math.Max(longest, rows.RowStart[state + 1] - rows.RowStart[state]);
        }

        RelativeError = (Math.Min(longest, LongRow) + 7) * Estimate.RoundingUnit;
    }

    /// <summary>A bound on the relative error that each step adds to a result.</summary>
    public double RelativeError { get; }

    /// <summary>The moves and states that a step visits.</summary>
    public double Work => rows.EdgeCount + (2.0 * rows.Count) + 10;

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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Apply(double[] from, double[] to, int first, int last)
    {
        int[] start = rows.RowStart, sources = rows.Targets;
        var (table, codes) = rows.Rates;
        for (int state = first, edge = start[first]; state < last; state++)
        {
            int end = start[state + 1];
            double inflow = 0;
            if (end - edge > LongRow)
            {
                (inflow, edge) = (LongSum(from, edge, end), end);
            }

            for (; codes is null && edge < end; edge++)
            {
                inflow += table[edge] * from[sources[edge]];
            }

            for (; edge < end; edge++)
            {
                inflow += table[codes![edge]] * from[sources[edge]];
            }

            double next = Math.FusedMultiplyAdd(inflow, stepLength, stay[state] * from[state]);
            to[state] = next < Flushed ? 0 : next;
        }
    }

    /// <summary>Short runs are summed plainly, and their sums with compensation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LongSum(double[] from, int edge, int end)
    {
        var (_, sources, rates) = rows;
        var sum = default(CompensatedSum);
        while (edge < end)
        {
            double run = 0;
            for (int last = Math.Min(end, edge + (LongRow / 2)); edge < last; edge++)
            {
                run += rates[edge] * from[sources[edge]];
            }

            sum.Add(run);
        }

        return sum.Value;
    }
}
