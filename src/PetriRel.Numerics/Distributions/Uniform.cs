namespace PetriRel.Numerics.Distributions;

/// <summary>A delay spread evenly over an interval.</summary>
public sealed class Uniform : Distribution
{
    /// <summary>The delay <c>uniform(min, max)</c>.</summary>
    public Uniform(double min, double max)
    {
        Min = Require.NotNegative(min, "The lower end of a uniform distribution");
        Max = Require.Finite(max, "The upper end of a uniform distribution");
        if (min >= max)
        {
            throw Require.Broken($"The lower end of a uniform distribution must lie below its upper end, but they are {min} and {max}.");
        }
    }

    /// <summary>The lower end.</summary>
    public double Min { get; }

    /// <summary>The upper end.</summary>
    public double Max { get; }

    internal override IReadOnlyList<PolynomialPiece> SurvivalPieces
    {
        get
        {
            PolynomialPiece[] pieces = [new(0, [1]), new(Min, [1, -1 / Width]), new(Max, [0])];
            return Min > 0 ? pieces : pieces[1..];
        }
    }

    private double Width => Max - Min;

    /// <inheritdoc/>
    public override double Cdf(double t) => Math.Clamp((t - Min) / Width, 0, 1);

    /// <inheritdoc/>
    public override double Survival(double t) => Math.Clamp((Max - t) / Width, 0, 1);

    /// <inheritdoc/>
    public override double Density(double t) => t >= Min && t < Max ? 1 / Width : 0;

    /// <inheritdoc/>
    public override double Moment(int order) => Enumerable.Range(0, order + 1).Sum(k => Math.Pow(Min, k) * Math.Pow(Max, order - k)) / (order + 1);

    /// <inheritdoc/>
    public override double Quantile(double p) => p >= 1 ? Max : Min + (p * Width);

    /// <inheritdoc/>
    public override double Sample(Random random) => Quantile(random.NextDouble());

    /// <summary>The distribution as a model file writes it.</summary>
    public override string ToString() => FormattableString.Invariant($"uniform({Min}, {Max})");
}
