namespace PetriRel.Plugins.Uncertainty;

/// <summary>Halton's evenly spread points with each digit randomly permuted (Owen), so that every point is uniform and the set's mean is unbiased.</summary>
internal sealed class HaltonPoints
{
    private const int MostPoints = 1 << 20;

    private readonly int[] primes;

    // By dimension, digit position and digit: what that digit adds to the coordinate.
    private readonly double[][][] shares;
    private readonly double[] offsets;

    public HaltonPoints(int dimensions, Random random)
    {
        primes = [.. Enumerable.Range(2, int.MaxValue - 2)
            .Where(number => Enumerable.Range(2, (int)Math.Sqrt(number) - 1).All(divisor => number % divisor != 0)).Take(dimensions)];
        shares = Array.ConvertAll(primes, prime => Enumerable.Range(1, (int)Math.Log(MostPoints, prime) + 1).Select(position =>
        {
            double[] digits = [.. Enumerable.Range(0, prime).Select(digit => digit * Math.Pow(prime, -position))];
            random.Shuffle(digits);
            return digits;
        }).ToArray());
        offsets = [.. primes.Select((prime, dimension) => random.NextDouble() * Math.Pow(prime, -shares[dimension].Length))];
    }

    public double Coordinate(int point, int dimension)
    {
        double sum = offsets[dimension];
        foreach (double[] digits in shares[dimension])
        {
            (point, int digit) = Math.DivRem(point, primes[dimension]);
            sum += digits[digit];
        }

        return sum;
    }
}
