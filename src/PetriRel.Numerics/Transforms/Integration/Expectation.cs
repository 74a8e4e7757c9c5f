using PetriRel.Numerics.Distributions;

namespace PetriRel.Numerics.Transforms.Integration;

/// <summary>
/// The integral of a costly function against a distribution with a density. The function is interpolated at Chebyshev points on intervals
/// that are halved as needed, and the interpolant is integrated exactly, so that the density may be as peaked or singular as it likes.
/// </summary>
internal sealed class Expectation(Distribution distribution)
{
    /// <summary>The share of the integral that an endless support may lose.</summary>
    public const double Negligible = 1e-17;

    private const int Degree = 16;

    // The outer points lie just inside, so that a step at a cut belongs to neither side.
    private const double Inside = 1 - 2e-9;

    private readonly RacePart density = new Race([distribution]).Parts(Splitting.None).Parts[0];

    /// <param name="function">The function; it must be finite.</param>
    /// <param name="cuts">The ends of the range, and between them the points at which the function may have a step or a kink.</param>
    /// <param name="goal">The error to aim for, given the value.</param>
    /// <param name="mostIntervals">The most intervals to use.</param>
    public Estimate Of(Func<double, Estimate> function, IReadOnlyList<double> cuts, Func<double, double> goal, int mostIntervals)
    {
        List<Interval> intervals = [.. cuts.Zip(cuts.Skip(1), (from, to) => Integrate(function, from, to))];
        while (true)
        {
            double value = intervals.Sum(interval => interval.Value), error = intervals.Sum(interval => interval.Misfit + interval.Noise);
            var worst = intervals.Where(interval => interval.Misfit > 2 * interval.Noise).MaxBy(interval => interval.Misfit);
            if (worst is null || error <= goal(value) || worst.Misfit < error / 8 / intervals.Count || intervals.Count >= mostIntervals)
            {
                return new(value, error, ErrorKind.Estimate);
            }

            double middle = (worst.From + worst.To) / 2;
            intervals.Remove(worst);
            intervals.AddRange(Integrate(function, worst.From, middle), Integrate(function, middle, worst.To));
        }
    }

    /// <summary>The support, with an endless one doubled until what lies beyond is negligible against a function of some size; null if it never is.</summary>
    public List<double>? Cuts(Func<double, double> size)
    {
        double most = Race.LatestEnd(distribution), mean = distribution.Mean;
        List<double> cuts = [Race.EarliestEnd(distribution), double.IsFinite(most) ? most : 2 * mean];
        double typical = double.IsFinite(most) ? 0 : size(mean) * distribution.Survival(mean);
        while (double.IsInfinity(most) && distribution.Survival(cuts[^1]) is var beyond && beyond * size(cuts[^1]) > Negligible * typical)
        {
            if (beyond < 1e15 * RaceParts.Floor || cuts.Count > 100)
            {
                return null;
            }

            cuts.Add(2 * cuts[^1]);
        }

        return cuts;
    }

    private Interval Integrate(Func<double, Estimate> function, double from, double to)
    {
        double middle = (from + to) / 2, half = (to - from) / 2 * Inside;
        double[] moments = new double[Degree + 1];
        density.ForEachNode(from, to, _ => double.PositiveInfinity, (x, weights) =>
        {
            double position = (x - middle) / half;
            var (before, polynomial) = (position, 1.0);
            for (int degree = 0; degree <= Degree; degree++)
            {
                moments[degree] += weights[1] * polynomial;
                (before, polynomial) = (polynomial, (2 * position * polynomial) - before);
            }
        });

        if (moments[0] == 0)
        {
            return new(from, to, 0, 0, 0);
        }

        Estimate[] values = [.. Enumerable.Range(0, Degree + 1).Select(point => function(middle + (half * double.CosPi((double)point / Degree))))];
        static double Halved(int index) => index is 0 or Degree ? 0.5 : 1;
        double[] coefficients = [.. Enumerable.Range(0, Degree + 1).Select(degree =>
            2.0 / Degree * Halved(degree) * values.Select(
                (value, point) => Halved(point) * value.Value * double.CosPi((double)point * degree / Degree)).Sum())];

        // Across a step the coefficients fall only like 1/n, and the factor makes the last few cover its height.
        return new(
            from,
            to,
            coefficients.Zip(moments, (coefficient, moment) => coefficient * moment).Sum(),
            6 * moments[0] * coefficients[^4..].Sum(Math.Abs),
            3 * moments[0] * values.Max(value => value.Error + (1e-14 * Math.Abs(value.Value))));
    }

    private sealed record Interval(double From, double To, double Value, double Misfit, double Noise);
}
