namespace PetriRel.Numerics.Distributions;

/// <summary>The distribution of a delay or of an amount of work. It is immutable, and never negative.</summary>
public abstract partial class Distribution
{
    /// <summary>The one value that a deterministic delay takes; null for any other.</summary>
    public virtual double? FixedValue => null;

    /// <summary>The same distribution as a chain of exponential phases; null where there is none.</summary>
    public virtual PhaseType? Phases => null;

    /// <summary>The mean.</summary>
    public double Mean => Moment(1);

    /// <summary>
    /// The survival function of a deterministic, uniform or triangular delay, from time 0 to a last piece that is 0.
    /// Null for any other.
    /// </summary>
    internal virtual IReadOnlyList<PolynomialPiece>? SurvivalPieces => null;

    /// <summary>The times above 0 at which the survival function of a fixed or continuous delay is not smooth.</summary>
    internal virtual IEnumerable<double> Corners => (SurvivalPieces ?? []).Select(piece => piece.Start).Where(start => start > 0);

    /// <summary>Whether no single value has a chance above 0.</summary>
    internal virtual bool IsContinuous => FixedValue is null;

    /// <summary>P(X ≤ t), with its digits kept where it is tiny.</summary>
    public abstract double Cdf(double t);

    /// <summary>P(X &gt; t), with its digits kept where it is tiny.</summary>
    public abstract double Survival(double t);

    /// <summary>The density; 0 for a deterministic delay.</summary>
    public abstract double Density(double t);

    /// <summary>E[X^order].</summary>
    public abstract double Moment(int order);

    /// <summary>The least t with Cdf(t) ≥ p.</summary>
    public abstract double Quantile(double p);

    /// <summary>The time at which the cumulative hazard −log P(X &gt; t) reaches a value; null where there is no closed form.</summary>
    internal virtual double? TimeAtHazard(double hazard) => null;

    /// <summary>One random draw.</summary>
    public abstract double Sample(Random random);
}

/// <summary>A polynomial in (t − Start), lowest power first, that holds until the next piece starts.</summary>
internal sealed record PolynomialPiece(double Start, double[] Coefficients);
