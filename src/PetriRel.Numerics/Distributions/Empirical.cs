namespace PetriRel.Numerics.Distributions;

/// <summary>One of several values, picked at random. The numerical methods see it as a choice among fixed delays.</summary>
public sealed class Empirical : Distribution
{
    /// <summary>In a net each value becomes a transition.</summary>
    private const int MostValues = 1000;

    private readonly double[] values, chances, upTo;

    private Empirical(double[] values, double[] weights)
    {
        double total = weights.Sum(), sum = 0;
        (this.values, chances, upTo) = (values, Array.ConvertAll(weights, weight => weight / total), Array.ConvertAll(weights, weight => sum += weight));
        upTo = Array.ConvertAll(upTo, part => part / sum);
    }

    /// <summary>The values that can occur, in rising order.</summary>
    public IReadOnlyList<double> Values => values;

    /// <summary>The chance of each.</summary>
    public IReadOnlyList<double> Chances => chances;

    internal override bool IsContinuous => false;

    /// <summary>The delay <c>empirical(values, weights)</c>, which is <see cref="Deterministic"/> if only one value can occur.</summary>
    /// <param name="values">The values. One that is listed twice counts twice.</param>
    /// <param name="weights">Their weights, which need not sum to 1. By default they are equal.</param>
    public static Distribution Of(IReadOnlyList<double> values, IReadOnlyList<double>? weights = null)
    {
        if (weights is not null && weights.Count != values.Count)
        {
            throw Require.Broken($"empirical needs as many weights as values, but has {weights.Count} and {values.Count}.");
        }

        var groups = values.Select((value, index) => (
            Value: Require.NotNegative(value, "Each value of empirical") + 0.0, Weight: Require.NotNegative(weights?[index] ?? 1, "Each weight of empirical")))
            .Where(own => own.Weight > 0).GroupBy(own => own.Value, own => own.Weight).OrderBy(group => group.Key).ToList();
        Require.Finite(groups.Sum(group => group.Sum()), "The sum of the weights of empirical");
        return groups.Count switch
        {
            0 => throw Require.Broken($"empirical needs a value with a weight above 0."),
            1 => new Deterministic(groups[0].Key),
            <= MostValues => new Empirical([.. groups.Select(group => group.Key)], [.. groups.Select(group => group.Sum())]),
            _ => throw Require.Broken($"empirical takes at most {MostValues} different values, but has {groups.Count}. Round them, or fit a distribution."),
        };
    }

    /// <inheritdoc/>
    public override double Cdf(double t) => CountUpTo(t) is > 0 and var count ? upTo[count - 1] : 0;

    /// <inheritdoc/>
    public override double Survival(double t) => CountUpTo(t) is > 0 and var count ? chances.Skip(count).Sum() : 1;

    /// <summary>0, since it has none.</summary>
    public override double Density(double t) => 0;

    /// <inheritdoc/>
    public override double Moment(int order) => values.Zip(chances, (value, chance) => chance * Math.Pow(value, order)).Sum();

    /// <inheritdoc/>
    public override double Quantile(double p) => values[Math.Min(values.Length - 1, Array.BinarySearch(upTo, p) is var found && found < 0 ? ~found : found)];

    /// <inheritdoc/>
    public override double Sample(Random random) => Quantile(1 - random.NextDouble());

    /// <summary>The distribution as a model file writes it.</summary>
    public override string ToString() => $"empirical({PhaseTypeDistribution.List(values)}, {PhaseTypeDistribution.List(chances)})";

    private int CountUpTo(double t) => Array.BinarySearch(values, t) is var found && found < 0 ? ~found : found + 1;
}
