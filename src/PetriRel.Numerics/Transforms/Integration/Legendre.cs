namespace PetriRel.Numerics.Transforms.Integration;

/// <summary>Tables for the Legendre polynomials on [0, 1].</summary>
internal static class Legendre
{
    /// <summary>The number of nodes in a panel, and of the polynomials that they determine.</summary>
    public const int Count = 20;

    /// <summary>The most powers that a Taylor series may have.</summary>
    public const int MostPowers = 36;

    static Legendre()
    {
        var rule = new MathNet.Numerics.Integration.GaussLegendreRule(0, 1, Count);
        (Nodes, Weights) = (rule.Abscissas, rule.Weights);
        double[][] values = Array.ConvertAll(Nodes, ValuesAt);
        for (int degree = 0; degree < Count; degree++)
        {
            Projection[degree] = new double[Count];
            for (int node = 0; node < Count; node++)
            {
                Projection[degree][node] = ((2 * degree) + 1) * Weights[node] * values[node][degree];
            }

            // ∫ u^j P_n = j!² / ((j − n)! (j + n + 1)!), and 0 for j < n.
            PowerIntegrals[degree] = new double[MostPowers];
            for (int power = degree; power < MostPowers; power++)
            {
                PowerIntegrals[degree][power] = degree == 0
                    ? 1.0 / (power + 1)
                    : PowerIntegrals[degree - 1][power] * (power - degree + 1) / (power + degree + 1);
            }

            (LeftHalf[degree], RightHalf[degree]) = (OnHalf(LeftHalf, degree, -1), OnHalf(RightHalf, degree, 1));
        }
    }

    public static double[] Nodes { get; }

    public static double[] Weights { get; }

    /// <summary>Row n turns the values at the nodes into the coefficient of polynomial n.</summary>
    public static double[][] Projection { get; } = new double[Count][];

    /// <summary>Row n holds the integral of polynomial n times each power.</summary>
    public static double[][] PowerIntegrals { get; } = new double[Count][];

    /// <summary>Row n holds polynomial n, cut to the left half, in the polynomials of that half.</summary>
    public static double[][] LeftHalf { get; } = new double[Count][];

    public static double[][] RightHalf { get; } = new double[Count][];

    public static double[] ValuesAt(double u)
    {
        double[] values = new double[Count];
        (values[0], values[1]) = (1, (2 * u) - 1);
        for (int n = 2; n < Count; n++)
        {
            values[n] = ((((2 * n) - 1) * values[1] * values[n - 1]) - ((n - 1) * values[n - 2])) / n;
        }

        return values;
    }

    /// <summary>The three-term recurrence at (x + side) / 2, on coefficients.</summary>
    private static double[] OnHalf(double[][] earlier, int n, int side)
    {
        double[] row = new double[n + 1];
        row[0] = n == 0 ? 1 : 0;
        for (int m = 0; m < n; m++)
        {
            double part = ((2.0 * n) - 1) / n * earlier[n - 1][m] / 2;
            row[m] += (side * part) - (m < n - 1 ? (n - 1.0) / n * earlier[n - 2][m] : 0);
            row[m + 1] += part * (m + 1) / ((2 * m) + 1);
            row[Math.Max(0, m - 1)] += part * m / ((2 * m) + 1);
        }

        return row;
    }
}
