using PetriRel.Numerics.Distributions;

namespace PetriRel.Numerics.Fitting;

/// <summary>
/// A chi-squared test for censored data: the failures in some spans of age, against the hazard that the records met there.
/// See Hjort, "Goodness of fit tests in models for life history data based on cumulative hazard rates".
/// </summary>
internal static class GoodnessOfFit
{
    private const int LeastPerSpan = 7, MostSpans = 20;
    private const double Level = 0.01;

    /// <summary>The fitted parameters are not taken off the degrees of freedom, so a right family is rejected less often than the level.</summary>
    /// <returns>Null if the failures are too few to fill two spans.</returns>
    public static bool? Rejects(LifeData data, Distribution fitted)
    {
        int wanted = Math.Min(MostSpans, data.FailureCount / LeastPerSpan);
        List<double> edges = [0], seen = [0];
        for (int index = 0, left = data.FailureCount; index + 1 < data.Failures.Length && wanted > 1; index++)
        {
            (seen[^1], left) = (seen[^1] + data.Failures[index].Weight, left - (int)data.Failures[index].Weight);
            if (seen[^1] >= data.FailureCount / wanted && left >= LeastPerSpan)
            {
                edges.Add((data.Failures[index].Time + data.Failures[index + 1].Time) / 2);
                seen.Add(0);
            }
        }

        seen[^1] = data.FailureCount - seen.SkipLast(1).Sum();
        double[] hazards = [.. edges.Select(edge => CumulativeHazard.At(fitted, edge))], expected = new double[edges.Count], ended = new double[edges.Count];
        foreach (var (time, _, weight) in data.All)
        {
            int span = edges.BinarySearch(time) is var found && found < 0 ? ~found - 1 : found;
            expected[span] += weight * (CumulativeHazard.At(fitted, time) - hazards[span]);
            ended[span] += weight;
        }

        double statistic = seen.Select((count, span) => (count, Expected: expected[span]
            + (span + 1 < edges.Count ? ended.Skip(span + 1).Sum() * (hazards[span + 1] - hazards[span]) : 0)))
            .Sum(own => Math.Pow(own.count - own.Expected, 2) / own.Expected);
        return edges.Count == 1 ? null : !(IncompleteGamma.Split(edges.Count / 2.0, Math.Min(statistic, 1e6) / 2).Upper >= Level);
    }
}
