using MathNet.Numerics.Integration;
using PetriRel.Numerics.Distributions;

namespace PetriRel.Plugins.DisappointmentTime;

/// <summary>The delay whose density is proportional to a given function, which is integrated panel by panel.</summary>
internal sealed class WeightedDelay : Distribution
{
    private static readonly GaussLegendreRule Rule = new(0, 1, 16);

    private readonly Func<double, double> weight;
    private readonly List<double> edges;
    private readonly double[] before;
    private readonly double[] after;

    /// <param name="weight">The function.</param>
    /// <param name="smoothBetween">Times from almost 0 to the function's end, between which it is smooth.</param>
    /// <param name="early">Its integral up to the first of them, where it may be singular.</param>
    public WeightedDelay(Func<double, double> weight, IReadOnlyList<double> smoothBetween, double early)
    {
        (this.weight, edges) = (weight, [smoothBetween[0]]);
        List<double> masses = [];
        void Add(double start, double end, double whole, int depth)
        {
            double middle = (start + end) / 2, left = Integral(weight, start, middle), right = Integral(weight, middle, end);
            if (depth < 8 && Math.Abs(left + right - whole) > (1e-13 * whole) + 1e-170)
            {
                Add(start, middle, left, depth + 1);
                Add(middle, end, right, depth + 1);
                return;
            }

            edges.Add(end);
            masses.Add(whole);
            QuadratureError += Math.Abs(left + right - whole);
        }

        foreach (var (start, end) in smoothBetween.Zip(smoothBetween.Skip(1)))
        {
            Add(start, end, Integral(weight, start, end), 0);
        }

        (before, after) = (new double[edges.Count], new double[edges.Count]);
        before[0] = early;
        for (int panel = 0; panel < masses.Count; panel++)
        {
            before[panel + 1] = before[panel] + masses[panel];
            after[^(panel + 2)] = after[^(panel + 1)] + masses[^(panel + 1)];
        }
    }

    /// <summary>The function's whole integral.</summary>
    public double Mass => before[^1];

    public double QuadratureError { get; private set; }

    public override double Cdf(double t) => t <= edges[0] ? before[0] / Mass * Math.Max(0, t / edges[0])
        : t >= edges[^1] ? 1
        : (before[Panel(t)] + Integral(weight, edges[Panel(t)], t)) / Mass;

    public override double Survival(double t) => t <= edges[0] ? 1 - Cdf(t)
        : t >= edges[^1] ? 0
        : (after[Panel(t) + 1] + Integral(weight, t, edges[Panel(t) + 1])) / Mass;

    public override double Density(double t) => t < 0 || t >= edges[^1] ? 0 : (t < edges[0] ? before[0] / edges[0] : weight(t)) / Mass;

    public override double Moment(int order) =>
        edges.Zip(edges.Skip(1), (start, end) => Integral(t => Math.Pow(t, order) * weight(t), start, end)).Sum() / Mass;

    public override double Quantile(double p)
    {
        int panel = Math.Max(0, Array.FindLastIndex(before, edges.Count - 2, mass => mass < p * Mass));
        var (below, above) = (edges[panel], edges[panel + 1]);
        for (int halving = 0; halving < 54; halving++)
        {
            double middle = (below + above) / 2;
            (below, above) = Cdf(middle) < p ? (middle, above) : (below, middle);
        }

        return above;
    }

    public override double Sample(Random random) => Quantile(random.NextDouble());

    private static double Integral(Func<double, double> function, double start, double end)
    {
        double sum = 0;
        for (int node = 0; node < Rule.Order; node++)
        {
            sum += Rule.GetWeight(node) * function(start + ((end - start) * Rule.GetAbscissa(node)));
        }

        return sum * (end - start);
    }

    private int Panel(double t) => edges.BinarySearch(t) is var found && found >= 0 ? found : ~found - 1;
}
