using MathNet.Numerics;

namespace PetriRel.Numerics.Distributions;

/// <summary>A normal distribution, given that it is above 0.</summary>
public sealed class TruncatedNormal : Distribution
{
    private readonly double centre, deviation, mass;

    /// <summary>The delay <c>normal(mean, sd)</c>. Both are those of the normal distribution before it is cut off.</summary>
    public TruncatedNormal(double mean, double sd)
    {
        (centre, deviation) = (Require.NotNegative(mean, "The mean of a normal distribution"), Require.Positive(sd, "The sd of a normal distribution"));
        mass = IncompleteGamma.NormalTail(Score(0));
    }

    /// <inheritdoc/>
    public override double Cdf(double t)
    {
        double width = t / deviation, start = Score(0);
        if (t <= 0 || width * (1 - start) > 1)
        {
            return t <= 0 ? 0 : Math.Min(1, (IncompleteGamma.NormalTail(-Score(t)) - IncompleteGamma.NormalTail(-start)) / mass);
        }

        // Near 0 that difference cancels, so the density's Taylor series is integrated. Its terms follow Hermite's recurrence.
        var (before, term, sum) = (0.0, 1.0, 0.0);
        for (int power = 1; power <= 40; power++)
        {
            sum += term / power;
            (before, term) = (term, -width * ((start * term) + (width * before)) / power);
        }

        return Density(0) * t * sum;
    }

    /// <inheritdoc/>
    public override double Survival(double t) => t <= 0 ? 1 : IncompleteGamma.NormalTail(Score(t)) / mass;

    /// <inheritdoc/>
    public override double Density(double t) => t < 0 ? 0 : Math.Exp(-Score(t) * Score(t) / 2) / (deviation * Constants.Sqrt2Pi * mass);

    /// <inheritdoc/>
    public override double Moment(int order)
    {
        var (before, moment) = (0.0, 1.0);
        for (int power = 1; power <= order; power++)
        {
            (before, moment) = (moment, (centre * moment) + (deviation * deviation * (power == 1 ? Density(0) : (power - 1) * before)));
        }

        return moment;
    }

    /// <inheritdoc/>
    public override double Quantile(double p) => Bisection.Quantile(this, p);

    /// <inheritdoc/>
    public override double Sample(Random random)
    {
        while (true)
        {
            if (MathNet.Numerics.Distributions.Normal.Sample(random, centre, deviation) is > 0 and var drawn)
            {
                return drawn;
            }
        }
    }

    /// <summary>The distribution as a model file writes it.</summary>
    public override string ToString() => FormattableString.Invariant($"normal({centre}, {deviation})");

    private double Score(double t) => (t - centre) / deviation;
}
