using MathNet.Numerics;

namespace PetriRel.Numerics.Distributions;

/// <summary>A lifetime whose hazard is a power of its age.</summary>
public sealed class Weibull : Distribution
{
    /// <summary>The delay <c>weibull(shape, scale)</c>.</summary>
    public Weibull(double shape, double scale)
    {
        Shape = Require.Positive(shape, "The shape of a Weibull distribution");
        Scale = Require.Positive(scale, "The scale of a Weibull distribution");
    }

    /// <summary>Above 1 the hazard rises with age; below 1 it falls.</summary>
    public double Shape { get; }

    /// <summary>The age at which the survival is 1/e.</summary>
    public double Scale { get; }

    /// <inheritdoc/>
    public override PhaseType? Phases => Shape == 1 ? new([1], [], [1 / Scale]) : null;

    /// <inheritdoc/>
    public override double Cdf(double t) => t <= 0 ? 0 : Tails.ChanceAt(Math.Pow(t / Scale, Shape));

    /// <inheritdoc/>
    public override double Survival(double t) => t <= 0 ? 1 : Math.Exp(-Math.Pow(t / Scale, Shape));

    /// <inheritdoc/>
    public override double Density(double t)
    {
        double survival = Survival(t);
        return t < 0 || survival == 0 ? 0 : Shape / Scale * Math.Pow(t / Scale, Shape - 1) * survival;
    }

    /// <inheritdoc/>
    public override double Moment(int order) => order == 0 ? 1 : Math.Pow(Scale, order) * SpecialFunctions.Gamma(1 + (order / Shape));

    /// <inheritdoc/>
    public override double Quantile(double p) => Scale * Math.Pow(Tails.HazardAt(p), 1 / Shape);

    internal override double? TimeAtHazard(double hazard) => Scale * Math.Pow(hazard, 1 / Shape);

    /// <inheritdoc/>
    public override double Sample(Random random) => Scale * Math.Pow(Exponential.SampleUnit(random), 1 / Shape);

    /// <summary>The distribution as a model file writes it.</summary>
    public override string ToString() => FormattableString.Invariant($"weibull({Shape}, {Scale})");
}
