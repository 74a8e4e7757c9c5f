namespace PetriRel.Numerics.Distributions;

/// <summary>The time that an amount of work takes at a constant speed.</summary>
internal sealed class Stretched(Distribution work, double speed) : Distribution
{
    /// <summary>A shift stays outermost, where a race looks for it.</summary>
    public static Distribution Of(Distribution work, double speed) => speed == 1 ? work
        : work is Shifted shifted ? Shifted.Of(shifted.Shift / speed, Of(shifted.Rest, speed))
        : new Stretched(work, speed);

    public override double? FixedValue => work.FixedValue / speed;

    public override PhaseType? Phases => work.Phases is { } phases
        ? new(phases.Initial, [.. phases.Steps.Select(step => step with { Rate = step.Rate * speed })], [.. phases.ExitRates.Select(rate => rate * speed)])
        : null;

    internal override IReadOnlyList<PolynomialPiece>? SurvivalPieces => work.SurvivalPieces?
        .Select(piece => new PolynomialPiece(piece.Start / speed, [.. piece.Coefficients.Select((coefficient, power) => coefficient * Math.Pow(speed, power))]))
            .ToList();

    public override double Cdf(double t) => work.Cdf(t * speed);

    public override double Survival(double t) => work.Survival(t * speed);

    public override double Density(double t) => work.Density(t * speed) * speed;

    public override double Moment(int order) => work.Moment(order) / Math.Pow(speed, order);

    public override double Quantile(double p) => work.Quantile(p) / speed;

    public override double Sample(Random random) => work.Sample(random) / speed;

    public override string ToString() => FormattableString.Invariant($"{work} / {speed}");
}
