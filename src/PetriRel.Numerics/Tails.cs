using PetriRel.Numerics.Distributions;

namespace PetriRel.Numerics;

/// <summary>Inverts distribution functions without losing the digits of either tail.</summary>
internal static class Tails
{
    /// <summary>−log(1 − p), by Kahan's correction for the rounding of 1 − p.</summary>
    public static double HazardAt(double p)
    {
        double rest = 1 - p;
        return rest == 1 ? p : -Math.Log(rest) * (p / (1 - rest));
    }

    /// <summary>1 − e^−hazard, by the same correction. MathNet's Expm1 stops its series some digits early.</summary>
    public static double ChanceAt(double hazard)
    {
        double rest = Math.Exp(-hazard);
        return rest == 1 ? hazard : hazard > 1 ? 1 - rest : (rest - 1) * (hazard / Math.Log(rest));
    }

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
