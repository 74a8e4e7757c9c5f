namespace PetriRel.Numerics.Fitting;

/// <summary>Fits each family to records with at least one failure. The simpler ones give the others their starts.</summary>
internal sealed class FamilySearch(LifeData data, CancellationToken cancellation)
{
    private const int MostStages = 1000;

    private readonly Dictionary<double, Observation[]> condensed = [];

    /// <summary>The families that have no fit, each with the reason.</summary>
    public List<(string Family, string Reason)> LeftOut { get; } = [];

    /// <summary>The fits, best first by AIC.</summary>
    public List<FamilyFit> Run()
    {
        const string NoMaximum = "its likelihood has no maximum";
        double logRate = Math.Log(data.FailureCount / data.Exposure);
        var exponential = Best([Family.Exponential], _ => [[logRate]], NoMaximum);
        var weibull = Best([Family.Weibull], _ => [[0, -logRate]], NoMaximum);
        var lognormal = Best([Family.Lognormal], _ => [[-logRate, 0]], NoMaximum);
        var gamma = Best([Family.Gamma], _ => [[0, logRate]], NoMaximum);

        // The likelihood has one peak in the shape, so the best whole shape lies next to the gamma's.
        double shape = Math.Exp(gamma?.Coordinates[0] ?? 0);
        var erlang = shape is > 1 and < MostStages
            ? Best([Family.Erlang(Math.Max(2, (int)shape)), Family.Erlang((int)shape + 1)], own =>
                [[gamma!.Coordinates[1] + Math.Log(own.Stages!.Value / shape)]], NoMaximum)
            : null;
        var mixed = shape > 2 ? null : Best(
            [Family.Hyperexponential],
            _ => [[0, logRate + 1, logRate - 0.5], [-2, logRate + 3, logRate - 0.1], [2, logRate + 0.5, logRate - 1.5], [0, logRate + 4, logRate - 1]],
            "two rates do no better than one, by AIC",
            (exponential?.LogLikelihood.Value ?? 0) + 2);
        var shifted = weibull is null ? null : Best(
            [Family.ShiftedWeibull(data.Failures[0].Time)], own =>
                ShiftStarts(own, weibull), "its likelihood has no maximum for a shift between 0 and the first failure");
        return [.. new[] { exponential, weibull, lognormal, gamma, erlang, mixed, shifted }.OfType<FamilyFit>().OrderBy(fit => fit.Aic.Value)];
    }

    private Likelihood LikelihoodOf(Family family) =>
        new(family, condensed.TryGetValue(family.Singularity, out var known)
            ? known
            : condensed[family.Singularity] = data.Condensed(family.Singularity), cancellation);

    private FamilyFit? Best(Family[] families, Func<Family, IEnumerable<double[]>> starts, string reason, double above = double.NegativeInfinity)
    {
        var found = (
            from family in families
            let likelihood = LikelihoodOf(family)
            from start in starts(family)
            let top = likelihood.Maximum(start, likelihood.All)
            where top?.Log.Value > above
            orderby top.Log.Value descending
            select (family, likelihood, top)).ToList();
        if (found is [var best, ..])
        {
            return new(best.family, data, best.likelihood, best.top, cancellation);
        }

        LeftOut.Add((families[0].Name, reason));
        return null;
    }

    /// <summary>The likelihood grows without end as the shift nears the first failure. So the profile is followed up to a peak before that.</summary>
    private IEnumerable<double[]> ShiftStarts(Family family, FamilyFit weibull)
    {
        var likelihood = LikelihoodOf(family);
        LikelihoodPoint? before = null;
        for (double logOdds = -6; logOdds <= 24 && (before?.Coordinates ?? weibull.Coordinates) is [> 0 and var logShape, var logScale, ..]; logOdds += 0.5)
        {
            // The characteristic life, shift and scale together, hardly moves.
            double moved = family.Parameters[2].At(logOdds) - (before is null ? 0 : family.Parameters[2].At(before.Coordinates[2]));
            double change = Math.Log(Math.Max(0.1, 1 - (moved / Math.Exp(logScale))));
            var point = likelihood.Maximum([logShape + change, logScale + change, logOdds], [0, 1]);
            if (before?.Log.Gradient[2] > 0 && point?.Log.Gradient[2] <= 0)
            {
                yield return point.Coordinates;
            }

            if ((before = point) is null)
            {
                break;
            }
        }
    }
}
