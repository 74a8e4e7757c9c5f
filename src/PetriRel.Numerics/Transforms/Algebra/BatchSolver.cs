using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace PetriRel.Numerics.Transforms.Algebra;

/// <summary>Four systems x = b + Kx with the same pattern, whose matrices are only ever applied.</summary>
internal interface IBatchSystem
{
    /// <summary>The relative error of a solution that is found by rough sweeps.</summary>
    double RoughGain { get; }

    /// <summary>A Gauss-Seidel sweep, in place. Without a source, b is 0. A rough one may use a cheaper matrix.</summary>
    void Sweep(ComplexVector4[] values, ComplexVector4[]? source, bool isRough = false);

    /// <summary>Adds Kx to a vector.</summary>
    void AddProduct(ComplexVector4[] values, ComplexVector4[] sum);
}

/// <summary>
/// Solves such systems by van der Vorst's BiCGStab on the sweep, each with its own coefficients.
/// Rough sweeps find each correction, and only the residuals between them are exact. It keeps its vectors for the next call.
/// </summary>
internal sealed class BatchSolver(int size, CancellationToken cancellation)
{
    private const int StepsPerRound = 150, PlainSweeps = 40, MostStalls = 3;

    private readonly ComplexVector4[] residual = new ComplexVector4[size], shadow = new ComplexVector4[size], direction = new ComplexVector4[size];
    private readonly ComplexVector4[] image = new ComplexVector4[size], correction = new ComplexVector4[size], before = new ComplexVector4[size];

    /// <summary>b + Kx − x for the latest solution.</summary>
    public ReadOnlySpan<ComplexVector4> Residual => residual;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Lanes Norm(ReadOnlySpan<ComplexVector4> values, double[] weights)
    {
        Lanes sum = default;
        for (int index = 0; index < values.Length; index++)
        {
            sum += weights[index] * values[index].Magnitude;
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddMultiple(Span<ComplexVector4> sum, ComplexVector4 factor, ReadOnlySpan<ComplexVector4> values)
    {
        for (int index = 0; index < sum.Length; index++)
        {
            sum[index] = sum[index].Plus(factor, values[index]);
        }
    }

    /// <summary>
    /// Improves a solution until the weighted sum of its residual is allowed, is down to rounding, or stops falling. Returns whether it got there.
    /// </summary>
    /// <param name="system">The systems.</param>
    /// <param name="source">b.</param>
    /// <param name="values">The first guess, and then the solution.</param>
    /// <param name="weights">The weights. As the metric of the iteration, they should make K a contraction.</param>
    /// <param name="allowed">The sum that is enough.</param>
    /// <param name="mostRounds">How often the iteration may start anew.</param>
    public bool Solve(IBatchSystem system, ComplexVector4[] source, ComplexVector4[] values, double[] weights, double allowed, int mostRounds = 12)
    {
        var (best, open) = (Vector256.Create(double.PositiveInfinity), Lanes.AllBitsSet);
        source.CopyTo(residual, 0);
        if (Norm(values, weights) != default)
        {
            TrueResidual(system, source, values, weights);
        }

        for (int round = 0, stalls = 0; round < mostRounds && stalls < MostStalls; round++)
        {
            values.CopyTo(before, 0);
            Iterate(system, isRough: stalls == 0 && system.RoughGain > 0, values, weights, allowed / 2, open);
            var norm = TrueResidual(system, source, values, weights);
            var stalled = Vector256.AndNot(open, Vector256.LessThan(2 * norm, best));
            if (Vector256.AnyWhereAllBitsSet(Vector256.AndNot(stalled, Vector256.LessThanOrEqual(norm, Enough(values, weights, allowed)))))
            {
                // The plain sweep is slow, but cannot diverge.
                var better = Vector256.LessThan(norm, best);
                for (int index = 0; index < size; index++)
                {
                    values[index] = ComplexVector4.Select(better, values[index], before[index]);
                }

                for (int sweep = 0; sweep < PlainSweeps; sweep++)
                {
                    system.Sweep(values, source);
                }

                (norm, stalls) = (TrueResidual(system, source, values, weights), stalls + 1);
            }

            (best, open) = (norm, ~Vector256.LessThanOrEqual(norm, Enough(values, weights, allowed)));
            if (!Vector256.AnyWhereAllBitsSet(open))
            {
                return true;
            }
        }

        return false;
    }

    private static Lanes Enough(ComplexVector4[] values, double[] weights, double allowed) =>
        Vector256.Max(Vector256.Create(allowed), 8 * Estimate.RoundingUnit * Norm(values, weights));

    /// <summary>0 in the lanes that are closed or have broken down.</summary>
    private static ComplexVector4 Ratio(ComplexVector4 above, ComplexVector4 below, Lanes open) =>
        ComplexVector4.Of(lane => open[lane] != 0 && above[lane] / below[lane] is var ratio && Complex.IsFinite(ratio) ? ratio : 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ComplexVector4 Dot(ComplexVector4[] left, ComplexVector4[] right, double[] weights)
    {
        ComplexVector4 sum = default;
        for (int index = 0; index < left.Length; index++)
        {
            sum = sum.Plus(weights[index], left[index].Conjugate() * right[index]);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Subtract(ComplexVector4[] from, ComplexVector4[] amounts, ComplexVector4[] difference)
    {
        for (int index = 0; index < from.Length; index++)
        {
            difference[index] = from[index] - amounts[index];
        }
    }

    private static void Apply(IBatchSystem system, bool isRough, ComplexVector4[] values, ComplexVector4[] result)
    {
        values.CopyTo(result, 0);
        system.Sweep(result, null, isRough);
        Subtract(values, result, result);
    }

    private Lanes TrueResidual(IBatchSystem system, ComplexVector4[] source, ComplexVector4[] values, double[] weights)
    {
        Subtract(source, values, residual);
        system.AddProduct(values, residual);
        return Norm(residual, weights);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Iterate(IBatchSystem system, bool isRough, ComplexVector4[] values, double[] weights, double allowed, Lanes open)
    {
        Array.Clear(shadow);
        system.Sweep(shadow, residual, isRough);
        shadow.CopyTo(residual, 0);
        shadow.CopyTo(direction, 0);
        var floor = Vector256.Max(
            Vector256.Create(
                allowed), (Estimate.RoundingUnit * Norm(values, weights)) + ((isRough ? system.RoughGain : Estimate.RoundingUnit) * Norm(residual, weights)));
        bool Advance(ComplexVector4 length, ComplexVector4[] along, ComplexVector4[] change)
        {
            AddMultiple(values, length, along);
            AddMultiple(residual, default(ComplexVector4) - length, change);
            open &= Vector256.GreaterThan(Norm(residual, weights), floor);
            return Vector256.AnyWhereAllBitsSet(open);
        }

        var overlap = Dot(shadow, residual, weights);
        for (int step = 0; step < StepsPerRound; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            Apply(system, isRough, direction, image);
            var length = Ratio(overlap, Dot(shadow, image, weights), open);
            if (!Advance(length, direction, image))
            {
                break;
            }

            Apply(system, isRough, residual, correction);
            var smoothing = Ratio(Dot(correction, residual, weights), Dot(correction, correction, weights), open);
            if (!Advance(smoothing, residual, correction))
            {
                break;
            }

            var next = Dot(shadow, residual, weights);
            var turn = Ratio(next, overlap, open) * Ratio(length, smoothing, open);
            for (int index = 0; index < size; index++)
            {
                direction[index] = residual[index].Plus(turn, direction[index] - (smoothing * image[index]));
            }

            overlap = next;
        }

        // The residual is what one more sweep would add.
        AddMultiple(values, ComplexVector4.Of(1), residual);
    }
}
