namespace PetriRel.Numerics.Markov;

/// <summary>The Poisson probabilities that matter for a mean, each to full relative accuracy, with a bound on the rest.</summary>
public sealed class PoissonWeights
{
    /// <summary>The greatest mean that is accepted.</summary>
    public const double MaxMean = 2e9;

    private const double LeastTail = 1e-300;
    private const double NegligibleInSum = 1e-19;

    private readonly double[] weights;
    private readonly double[] above;

    private PoissonWeights(int first, double[] weights, double lowerTail, double upperTail, double relativeError)
    {
        (First, this.weights, LowerTail, UpperTail, RelativeError) = (first, weights, lowerTail, upperTail, relativeError);
        above = new double[weights.Length + 1];
        var sum = default(CompensatedSum);
        for (int i = weights.Length - 1; i >= 0; i--)
        {
            sum.Add(weights[i]);
            above[i] = sum.Value;
        }
    }

    /// <summary>The least count that is kept.</summary>
    public int First { get; }

    /// <summary>The greatest count that is kept.</summary>
    public int Last => First + weights.Length - 1;

    /// <summary>A bound on the chance of a count below <see cref="First"/>.</summary>
    public double LowerTail { get; }

    /// <summary>A bound on the chance of a count above <see cref="Last"/>.</summary>
    public double UpperTail { get; }

    /// <summary>A bound on the chance of a count that is not kept.</summary>
    public double Tail => LowerTail + UpperTail;

    /// <summary>A bound on the rounding error of each weight and of each sum from <see cref="Above"/>, relative to its size.</summary>
    public double RelativeError { get; }

    /// <summary>The chance of a count; 0 where it is not kept.</summary>
    public double this[int count] => count < First || count > Last ? 0 : weights[count - First];

    /// <summary>Works outward from the mode until the counts that are left out have a chance of at most <paramref name="tail"/>.</summary>
    /// <param name="mean">From 0 to <see cref="MaxMean"/>.</param>
    /// <param name="tail">The chance that may be left out; anything below 1e-300 counts as that.</param>
    public static PoissonWeights Of(double mean, double tail)
    {
        if (!(mean is >= 0 and <= MaxMean))
        {
            throw new ArgumentOutOfRangeException(nameof(mean), mean, "The mean of Poisson weights must lie between 0 and 2e9.");
        }

        double side = Math.Clamp(tail, LeastTail, 0.01) / 2;
        double negligible = Math.Min(side, NegligibleInSum);
        int mode = (int)mean;

        // Each ratio of neighbours is smaller than the one before, so a geometric series bounds what lies beyond a count.
        double Beyond(int count, double weight) => weight * mean / (count + 1 - mean);
        double Before(int count, double weight) => count == 0 ? 0 : count >= mean ? double.PositiveInfinity : weight * count / (mean - count);

        List<double> scaled = [1];
        int low = mode, high = mode;
        for (; Before(low, scaled[^1]) > negligible; low--)
        {
            scaled.Add(scaled[^1] * (low / mean));
        }

        scaled.Reverse();
        while (Beyond(high, scaled[^1]) > negligible)
        {
            scaled.Add(scaled[^1] * (mean / ++high));
        }

        var total = default(CompensatedSum);
        scaled.ForEach(weight => total.Add(weight));
        double Chance(int count) => scaled[count - low] / total.Value;

        int first = low, last = high;
        while (first < mode && Before(first + 1, Chance(first + 1)) <= side)
        {
            first++;
        }

        while (last > mode && Beyond(last - 1, Chance(last - 1)) <= side)
        {
            last--;
        }

        // Two roundings for each step from the mode, in a weight and, on average, in the total.
        double error = mean == 0 ? 0 : ((2 * (Math.Max(mode - first, last - mode) + Math.Sqrt(mean))) + 8) * Estimate.RoundingUnit;
        double[] kept = new double[last - first + 1];
        for (int count = first; count <= last; count++)
        {
            kept[count - first] = Chance(count);
        }

        return new(first, kept, Before(first, kept[0]) * (1 + error), Beyond(last, kept[^1]) * (1 + error), error);
    }

    /// <summary>The chance of a kept count that is greater than this one, summed without subtraction.</summary>
    public double Above(int count) => count >= Last ? 0 : above[Math.Max(0, count + 1 - First)];
}
