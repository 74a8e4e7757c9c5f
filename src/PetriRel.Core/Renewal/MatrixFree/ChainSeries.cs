using System.Numerics;
using System.Runtime.Intrinsics;
using PetriRel.Numerics.Transforms.Algebra;

namespace PetriRel.Renewal.MatrixFree;

/// <summary>A step of a series: the matrix Gain·Q + Keep, where Q is the chain's generator and the factors go by each node's reward rate.</summary>
internal readonly record struct SeriesStep<T>(T Gain, T Keep);

/// <summary>The integrals of a subordinated chain at one point, as the nested series W₀ + A₀(W₁ + A₁(W₂ + A₀(…))).</summary>
/// <param name="Count">The number of terms.</param>
/// <param name="Steps">A₀ for each reward rate, then A₁. A reward rate at which no time may pass has neither gain nor keep.</param>
/// <param name="Weight">Each W, by power of ε, function and term.</param>
internal sealed record PointSeries(int Count, SeriesStep<Complex>[] Steps, Func<int, int, int, Complex> Weight);

/// <summary>One coefficient of a subordinated chain's integrals at four points. That of a single state has one term and no steps.</summary>
/// <param name="Count">The number of terms.</param>
/// <param name="Weights">For each term, the weight of each function.</param>
/// <param name="Steps">As in <see cref="PointSeries"/>.</param>
/// <param name="Alive">For each reward rate, 1 if time may pass at it and otherwise 0; null if it may at all.</param>
internal sealed record ChainSeries(int Count, ComplexVector4[] Weights, SeriesStep<ComplexVector4>[] Steps, ComplexVector4[]? Alive = null)
{
    /// <summary>The terms of a rough sweep.</summary>
    public int RoughCount { get; init; } = Count;

    /// <summary>The same series, with its rough sweep cut to the fewest terms that lose at most a share of each function's weight.</summary>
    public ChainSeries WithRoughness(double share)
    {
        int functions = Weights.Length / Count, needed = 1;
        for (int function = 0; function < functions; function++)
        {
            var left =
                share * Enumerable.Range(0, Count).Aggregate(Vector256<double>.Zero, (sum, term) => sum + Weights[(term * functions) + function].Magnitude);
            int count = Count;
            while (count > needed && Vector256.GreaterThanOrEqualAll(left -= Weights[((count - 1) * functions) + function].Magnitude, default))
            {
                count--;
            }

            needed = count;
        }

        return this with { RoughCount = needed };
    }

    public static ChainSeries Of(PointSeries[] lanes, int functions, int power, double factor)
    {
        int count = lanes.Max(lane => lane.Count), rewardRates = lanes[0].Steps.Length / 2;
        var weights = new ComplexVector4[count * functions];
        for (int index = 0; index < weights.Length; index++)
        {
            var (term, function) = Math.DivRem(index, functions);
            weights[index] = ComplexVector4.Of(lane => term < lanes[lane].Count ? factor * lanes[lane].Weight(power, function, term) : 0).Flushed();
        }

        return new(
            count,
            weights,
            [.. Enumerable.Range(
                0, 2 * rewardRates).Select(
                    step => new SeriesStep<ComplexVector4>(
                        ComplexVector4.Of(lane => lanes[lane].Steps[step].Gain), ComplexVector4.Of(lane => lanes[lane].Steps[step].Keep)))],
            lanes.Any(lane => lane.Steps.Contains(default))
                ? [.. Enumerable.Range(0, rewardRates).Select(rewardRate => ComplexVector4.Of(lane => lanes[lane].Steps[rewardRate] == default ? 0 : 1))]
                : null);
    }
}
