namespace PetriRel.Hosting;

/// <summary>Evenly spaced numbers.</summary>
internal static class Grid
{
    /// <summary>Both ends are exact, and the points between are the decimals that a person would type: 0.3, not 0.30000000000000004.</summary>
    public static double[] Points(double first, double last, int count, bool logarithmic = false)
    {
        double[] points = new double[count];
        for (int i = 1; i < count - 1; i++)
        {
            double after = (double)i / (count - 1), before = (double)(count - 1 - i) / (count - 1);
            double point = logarithmic ? Math.Pow(10, (before * Math.Log10(first)) + (after * Math.Log10(last))) : (before * first) + (after * last);
            double tidy = Text.Rounding.Significant(point, 14);
            points[i] = Math.Clamp(tidy, Math.Min(first, last), Math.Max(first, last));
        }

        (points[^1], points[0]) = (last, first);
        return points;
    }
}
