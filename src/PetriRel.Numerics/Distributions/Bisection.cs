namespace PetriRel.Numerics.Distributions;

internal static class Bisection
{
    /// <summary>The quantile of a distribution on the whole half line, by bisection over the ordered doubles.</summary>
    public static double Quantile(Distribution distribution, double p)
    {
        if (p <= 0 || p >= 1)
        {
            return p <= 0 ? 0 : double.PositiveInfinity;
        }

        long below = 0;
        long above = BitConverter.DoubleToInt64Bits(distribution.Mean / (1 - p)); // Markov's inequality
        while (above - below > 1)
        {
            long middle = below + ((above - below) / 2);
            double t = BitConverter.Int64BitsToDouble(middle);
            bool reached = p <= 0.5 ? distribution.Cdf(t) >= p : distribution.Survival(t) <= 1 - p;
            (below, above) = reached ? (below, middle) : (middle, above);
        }

        return BitConverter.Int64BitsToDouble(above);
    }
}
