using MathNet.Numerics.Integration;
using MathNet.Numerics.Interpolation;
using PetriRel.Numerics.Distributions;

namespace PetriRel.Plugins.Uncertainty;

/// <summary>
/// A parameter with its distribution. Its position is the logarithm of its ratio to the median:
/// rates and times act by their ratios, so measures are smooth on that scale even near 0.
/// </summary>
internal sealed class UncertainParameter
{
    /// <summary>The chance at either end that is never looked at.</summary>
    public const double LeastTail = 1e-15;

    private static readonly GaussLegendreRule Rule = new(0, 1, 20);

    private readonly double median;
    private readonly double[] panelEdges;
    private readonly Lazy<CubicSpline> positionByLogit;

    public UncertainParameter(string name, Distribution distribution)
    {
        (Name, Distribution, median) = (name, distribution, distribution is Empirical ? distribution.Mean : distribution.Quantile(0.5));
        double[] quantiles = [.. Enumerable.Range(-35, 71).Select(logit => PositionAt(Level(logit)))];
        IEnumerable<double> Between(double start, double end) =>
            Enumerable.Range(0, (int)(2 * (end - start)) + 1).Select(step => start + (step / 2.0));
        double[] corner = distribution is Triangular { Mode: > 0 } triangular ? [Math.Log(triangular.Mode / median)] : [];
        panelEdges = [.. quantiles.Zip(quantiles.Skip(1), Between).SelectMany(edges => edges).Concat(corner).Distinct().Order()];
        positionByLogit = new(() =>
        {
            double[] logits = [.. Enumerable.Range(-400, 801).Select(step => step / 20.0)];
            return CubicSpline.InterpolateNaturalSorted(logits, Array.ConvertAll(logits, logit => PositionAt(Level(logit))));
        });
    }

    public string Name { get; }

    public Distribution Distribution { get; }

    public bool IsBounded => Distribution is Uniform or Triangular;

    public double ValueAt(double position) => median * Math.Exp(position);

    public double PositionOf(double value) => Math.Log(Math.Max(value, 1e-280) / median);

    public double PositionAt(double level) => PositionOf(Distribution.Quantile(Math.Clamp(level, LeastTail, 1 - LeastTail)));

    /// <summary>A quantile to about seven digits, for the many draws that only a polynomial sees.</summary>
    public double RoughQuantile(double level) => Distribution is Gamma or PhaseTypeDistribution or TruncatedNormal
        && level is > 1e-8 and < 1 - 1e-8
        ? ValueAt(positionByLogit.Value.Interpolate(Math.Log(level / (1 - level))))
        : Quantile(level);

    public double Quantile(double level) => Math.Max(1e-280, Distribution.Quantile(Math.Clamp(level, LeastTail, 1 - LeastTail)));

    /// <summary>The chance of a position between two others.</summary>
    public double Chance(double start, double end) => Math.Max(0, start > 0
        ? Distribution.Survival(ValueAt(start)) - Distribution.Survival(ValueAt(end))
        : Distribution.Cdf(ValueAt(end)) - Distribution.Cdf(ValueAt(start)));

    /// <summary>A quadrature rule for the distribution between two positions.</summary>
    public IEnumerable<(double Position, double Weight)> Nodes(double start, double end)
    {
        double[] edges = [start, .. panelEdges.Where(edge => edge > start && edge < end), end];
        for (int panel = 0; panel + 1 < edges.Length; panel++)
        {
            double width = edges[panel + 1] - edges[panel];
            for (int node = 0; node < Rule.Order; node++)
            {
                double position = edges[panel] + (width * Rule.GetAbscissa(node)), value = ValueAt(position);
                yield return (position, width * Rule.GetWeight(node) * value * Distribution.Density(value));
            }
        }
    }

    private static double Level(double logit) => 1 / (1 + Math.Exp(-logit));
}
