namespace PetriRel.Numerics.Distributions;

/// <summary>A fixed time followed by a delay whose density is smooth, such as a Weibull life after a time without failures.</summary>
public sealed class Shifted : Distribution
{
    private Shifted(double shift, Distribution rest) => (Shift, Rest) = (shift, rest);

    /// <summary>The fixed time.</summary>
    public double Shift { get; }

    /// <summary>The delay after it.</summary>
    public Distribution Rest { get; }

    internal override IEnumerable<double> Corners => [Shift];

    /// <summary>The delay <c>shift(d, distribution)</c>. It keeps its family where that has room for a shift, as a uniform one does.</summary>
    public static Distribution Of(double shift, Distribution distribution) =>
        Require.NotNegative(shift, "The d of shift") == 0 ? distribution : distribution switch
        {
            Deterministic own => new Deterministic(shift + own.Value),
            Uniform own => new Uniform(shift + own.Min, shift + own.Max),
            Triangular own => new Triangular(shift + own.Min, shift + own.Mode, shift + own.Max),
            Empirical own => Empirical.Of([.. own.Values.Select(value => shift + value)], own.Chances),
            Shifted own => new Shifted(shift + own.Shift, own.Rest),
            _ => new Shifted(shift, distribution),
        };

    /// <inheritdoc/>
    public override double Cdf(double t) => Rest.Cdf(t - Shift);

    /// <inheritdoc/>
    public override double Survival(double t) => Rest.Survival(t - Shift);

    /// <inheritdoc/>
    public override double Density(double t) => t <= Shift ? 0 : Rest.Density(t - Shift);

    /// <inheritdoc/>
    public override double Moment(int order) => Enumerable.Range(0, order + 1)
        .Sum(power => MathNet.Numerics.SpecialFunctions.Binomial(order, power) * Math.Pow(Shift, order - power) * (power == 0 ? 1 : Rest.Moment(power)));

    /// <inheritdoc/>
    public override double Quantile(double p) => Shift + Rest.Quantile(p);

    internal override double? TimeAtHazard(double hazard) => Shift + Rest.TimeAtHazard(hazard);

    /// <inheritdoc/>
    public override double Sample(Random random) => Shift + Rest.Sample(random);

    /// <summary>The distribution as a model file writes it.</summary>
    public override string ToString() => FormattableString.Invariant($"shift({Shift}, {Rest})");
}
