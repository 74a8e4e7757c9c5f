namespace PetriRel.Numerics;

/// <summary>Quantiles of a distribution whose cdf is known only within its errors.</summary>
public static class Quantiles
{
    /// <summary>The least t with cdf(t) ≥ p. Its error spans the times at which the cdf may or may not have reached p.</summary>
    /// <param name="cdf">The cdf, for times from 0 on.</param>
    /// <param name="p">A chance that the cdf reaches.</param>
    /// <param name="scale">A positive guess.</param>
    /// <param name="tolerance">The error to aim for, relative to the quantile.</param>
    /// <param name="earlier">A time that is likely to lie before it.</param>
    public static Estimate Find(Func<double, Estimate> cdf, double p, double scale, double tolerance, double earlier = 0)
    {
        var kind = ErrorKind.Bound;
        SortedList<double, Estimate> known = [];
        Estimate At(double t)
        {
            if (!known.TryGetValue(t, out var chance))
            {
                known[t] = chance = cdf(t);
                kind = chance.Kind > kind ? chance.Kind : kind;
            }

            return chance;
        }

        double SurelyPast(double t) => At(t).Value - At(t).Error - p;
        double MaybePast(double t) => At(t).Value + At(t).Error - p;
        if (SurelyPast(0) >= 0)
        {
            return new(0, 0, kind);
        }

        // The steps grow, so that a guess that is off by many powers of ten costs little.
        double high = scale, low = earlier > 0 ? earlier : scale;
        for (double factor = 1.2; SurelyPast(high) < 0; factor *= Math.Min(factor, 2))
        {
            if ((high *= factor) > 1e30 * scale)
            {
                return new(high, double.PositiveInfinity, kind);
            }
        }

        for (double factor = 1.2; low > 0 && MaybePast(low) >= 0; factor *= Math.Min(factor, 2))
        {
            low = low > 1e-200 * scale && MaybePast(0) < 0 ? low / factor : 0;
        }

        (double Below, double Above) Cross(Func<double, double> excess)
        {
            double below = known.Keys.LastOrDefault(t => excess(t) < 0), above = known.Keys.FirstOrDefault(t => t >= below && excess(t) >= 0, high);
            return Narrow(excess, below, above, Math.Max(tolerance / 8, 4 * Estimate.RoundingUnit));
        }

        double most = Cross(SurelyPast).Above, least = Math.Min(most, Cross(MaybePast).Below);
        return new((least + most) / 2, ((most - least) / 2) + (2 * Estimate.RoundingUnit * most), kind);
    }

    /// <summary>False position, with a halving whenever that did not halve the bracket, as at a step.</summary>
    private static (double Below, double Above) Narrow(Func<double, double> excess, double below, double above, double tolerance)
    {
        bool halve = false;
        for (int round = 0; round < 300 && above - below > tolerance * above; round++)
        {
            double width = above - below, margin = tolerance * above / 4;
            double guess = halve || above > 4 * below
                ? (below > 0 ? Math.Sqrt(below) * Math.Sqrt(above) : above / 16)
                : Math.Clamp(below + (width * excess(below) / (excess(below) - excess(above))), below + margin, above - margin);
            (below, above) = excess(guess) < 0 ? (guess, above) : (below, guess);
            halve = !halve && above - below > width / 2;
        }

        return (below, above);
    }
}
