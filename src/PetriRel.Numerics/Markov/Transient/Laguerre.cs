namespace PetriRel.Numerics.Markov.Transient;

/// <summary>The Laguerre polynomials L_k on [0, <see cref="Span"/>].</summary>
internal static class Laguerre
{
    public const double Span = 4;
    public const int MostTerms = 160;

    /// <summary>No polynomial exceeds e^(x / 2) (Szegő).</summary>
    public static double Largest { get; } = Math.Exp(Span / 2);

    public static double[] AtEnd { get; } = At(Span);

    /// <summary>For each k, 1 plus the total variation of L_k.</summary>
    public static double[] Variation { get; } = Variations();

    /// <summary>L_0(x) to L_MostTerms(x).</summary>
    public static double[] At(double x)
    {
        double[] values = new double[MostTerms + 1];
        (values[0], values[1]) = (1, 1 - x);
        for (int k = 1; k < MostTerms; k++)
        {
            values[k + 1] = ((((2 * k) + 1 - x) * values[k]) - (k * values[k - 1])) / (k + 1);
        }

        return values;
    }

    /// <summary>The turning points are evenly spaced in √x, at most 17 of them, so this grid misses far less than the 5% that is added.</summary>
    private static double[] Variations()
    {
        const int Points = 500;
        double[] sums = [.. Enumerable.Repeat(1.0, MostTerms + 1)], before = At(0);
        for (int point = 1; point <= Points; point++)
        {
            double[] now = At(Span * point * point / Points / Points);
            (sums, before) = ([.. sums.Select((sum, k) => sum + (1.05 * Math.Abs(now[k] - before[k])))], now);
        }

        return sums;
    }
}
