using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PetriRel.Numerics.Markov;

/// <summary>The inner loops over dense vectors.</summary>
internal static class VectorMath
{
    /// <summary>A bound on the rounding error of <see cref="Dot"/>, relative to the sum of the terms' sizes.</summary>
    public const double DotError = 40 * Estimate.RoundingUnit;

    private const int DotBlock = 64;

    /// <summary>Adds a multiple of one vector to another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> sum, double factor, ReadOnlySpan<double> terms)
    {
        var sums = MemoryMarshal.Cast<double, Vector<double>>(sum);
        var blocks = MemoryMarshal.Cast<double, Vector<double>>(terms)[..sums.Length];
        var factors = new Vector<double>(factor);
        for (int block = 0; block < sums.Length; block++)
        {
            sums[block] = Vector.FusedMultiplyAdd(factors, blocks[block], sums[block]);
        }

        for (int index = sums.Length * Vector<double>.Count; index < sum.Length; index++)
        {
            sum[index] = Math.FusedMultiplyAdd(factor, terms[index], sum[index]);
        }
    }

    /// <summary>The inner product, summed in blocks so that its error does not grow with its length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var total = default(CompensatedSum);
        var left = MemoryMarshal.Cast<double, Vector<double>>(a);
        var right = MemoryMarshal.Cast<double, Vector<double>>(b)[..left.Length];
        for (int block = 0; block < left.Length;)
        {
            var sum = Vector<double>.Zero;
            for (int end = Math.Min(left.Length, block + (DotBlock / Vector<double>.Count)); block < end; block++)
            {
                sum = Vector.FusedMultiplyAdd(left[block], right[block], sum);
            }

            total.Add(Vector.Sum(sum));
        }

        for (int index = left.Length * Vector<double>.Count; index < a.Length; index++)
        {
            total.Add(a[index] * b[index]);
        }

        return total.Value;
    }

    /// <summary>The sum, to within two roundings where the terms have one sign.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Sum(ReadOnlySpan<double> terms)
    {
        var sum = default(CompensatedSum);
        foreach (double term in terms)
        {
            sum.Add(term);
        }

        return sum.Value;
    }
}
