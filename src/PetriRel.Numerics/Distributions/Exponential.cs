namespace PetriRel.Numerics.Distributions;

/// <summary>The delay without memory.</summary>
public sealed class Exponential : Distribution
{
    /// <summary>The delay <c>exponential(rate)</c>.</summary>
    public Exponential(double rate) => Rate = Require.Positive(rate, "The rate of an exponential distribution");

    /// <summary>One over the mean.</summary>
    public double Rate { get; }

    /// <inheritdoc/>
    public override PhaseType Phases => new([1], [], [Rate]);

    /// <summary>One draw at rate 1. It is finite and never negative.</summary>
    public static double SampleUnit(Random random) => -Math.Log(1 - random.NextDouble());

    /// <inheritdoc/>
    public override double Cdf(double t) => t <= 0 ? 0 : Tails.ChanceAt(Rate * t);

    /// <inheritdoc/>
    public override double Survival(double t) => t <= 0 ? 1 : Math.Exp(-Rate * t);

    /// <inheritdoc/>
    public override double Density(double t) => t < 0 ? 0 : Rate * Math.Exp(-Rate * t);

    /// <inheritdoc/>
    public override double Moment(int order) => Enumerable.Range(1, order).Aggregate(1.0, (moment, k) => moment * k / Rate);

    /// <inheritdoc/>
    public override double Quantile(double p) => Tails.HazardAt(p) / Rate;

    /// <inheritdoc/>
    public override double Sample(Random random) => SampleUnit(random) / Rate;

    /// <summary>The distribution as a model file writes it.</summary>
    public override string ToString() => FormattableString.Invariant($"exponential({Rate})");
}
