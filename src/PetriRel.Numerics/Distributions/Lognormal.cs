using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace PetriRel.Numerics.Distributions;

/// <summary>A delay whose logarithm is normal.</summary>
public sealed class Lognormal : Distribution
{
    /// <summary>The delay <c>lognormal(mu, sigma)</c>.</summary>
    public Lognormal(double mu, double sigma)
    {
        Mu = Require.Finite(mu, "The mu of a lognormal distribution");
        Sigma = Require.Positive(sigma, "The sigma of a lognormal distribution");
    }

    /// <summary>The mean of the logarithm.</summary>
    public double Mu { get; }

    /// <summary>The standard deviation of the logarithm.</summary>
    public double Sigma { get; }

    /// <summary>The lognormal distribution with this mean and coefficient of variation.</summary>
    public static Lognormal WithMean(double mean, double cv)
    {
        Require.Positive(mean, "The mean of a lognormal distribution");
        Require.Positive(cv, "The cv of a lognormal distribution");
        double variance = -Tails.HazardAt(-cv * cv);
        return new(Math.Log(mean) - (variance / 2), Math.Sqrt(variance));
    }

    /// <inheritdoc/>
    public override double Cdf(double t) => t <= 0 ? 0 : IncompleteGamma.NormalTail(-Score(t));

    /// <inheritdoc/>
    public override double Survival(double t) => t <= 0 ? 1 : IncompleteGamma.NormalTail(Score(t));

    /// <inheritdoc/>
    public override double Density(double t) => t <= 0 ? 0 : Math.Exp(-Score(t) * Score(t) / 2) / t / (Sigma * Constants.Sqrt2Pi);

    /// <inheritdoc/>
    public override double Moment(int order) => Math.Exp(order * (Mu + (order * Sigma * Sigma / 2)));

    /// <inheritdoc/>
    public override double Quantile(double p) => Math.Exp(Mu - (Sigma * Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * p)));

    internal override double? TimeAtHazard(double hazard) =>
        hazard < 0.5 ? Quantile(Tails.ChanceAt(hazard)) : Math.Exp(Mu + (Sigma * Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * Math.Exp(-hazard))));

    /// <inheritdoc/>
    public override double Sample(Random random) => Math.Exp(Normal.Sample(random, Mu, Sigma));

    /// <summary>The distribution as a model file writes it.</summary>
    public override string ToString() => FormattableString.Invariant($"lognormal({Mu}, {Sigma})");

    private double Score(double t) => (Math.Log(t) - Mu) / Sigma;
}
