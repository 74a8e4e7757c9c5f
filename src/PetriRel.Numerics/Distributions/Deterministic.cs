namespace PetriRel.Numerics.Distributions;

/// <summary>A delay that always takes the same time.</summary>
public sealed class Deterministic : Distribution
{
    /// <summary>The delay <c>det(value)</c>.</summary>
    public Deterministic(double value) => Value = Require.NotNegative(value, "A fixed time");

    /// <summary>The time that it takes.</summary>
    public double Value { get; }

    /// <inheritdoc/>
    public override double? FixedValue => Value;

    internal override IReadOnlyList<PolynomialPiece> SurvivalPieces => Value > 0 ? [new(0, [1]), new(Value, [0])] : [new(0, [0])];

    /// <inheritdoc/>
    public override double Cdf(double t) => t >= Value ? 1 : 0;

    /// <inheritdoc/>
    public override double Survival(double t) => t >= Value ? 0 : 1;

    /// <inheritdoc/>
    public override double Density(double t) => 0;

    /// <inheritdoc/>
    public override double Moment(int order) => Math.Pow(Value, order);

    /// <inheritdoc/>
    public override double Quantile(double p) => Value;

    /// <inheritdoc/>
    public override double Sample(Random random) => Value;

    /// <summary>The distribution as a model file writes it.</summary>
    public override string ToString() => FormattableString.Invariant($"det({Value})");
}
