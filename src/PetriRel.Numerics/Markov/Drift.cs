namespace PetriRel.Numerics.Markov;

/// <summary>
/// The rounding that a product of stochastic matrices has gathered. A plain relative error adds up over the steps. But once a matrix's rows are scaled
/// to sum to 1, its errors only reweigh the paths. The logarithm of that weight is a martingale, so by Bernstein's inequality it grows with
/// the square root of the number of steps, except on paths too rare to matter beside the value.
/// </summary>
/// <param name="Plain">The sum of the plain relative errors.</param>
/// <param name="Variance">The sum of the squared errors of the scaled steps.</param>
/// <param name="Largest">The largest of those errors.</param>
internal readonly record struct Drift(double Plain, double Variance = 0, double Largest = 0)
{
    public static Drift operator +(Drift a, Drift b) => new(a.Plain + b.Plain, a.Variance + b.Variance, Math.Max(a.Largest, b.Largest));

    public static Drift operator *(double count, Drift each) => new(count * each.Plain, count * each.Variance, each.Largest);

    /// <summary>One step whose chances are each off by a factor 1 ± error, and still sum to 1.</summary>
    public static Drift OfStep(double error) => new(0, error * error, error);

    /// <summary>The same once the rows are scaled to sum to 1.</summary>
    public Drift Scaled() => this with { Plain = 0 } + OfStep((2 * Plain) + (4 * Estimate.RoundingUnit));

    /// <summary>The relative error of an expectation, given its share of the most that it could be.</summary>
    public double Relative(double share)
    {
        double rarity = 4 - Math.Log(Math.Clamp(share, 1e-300, 1)), drift = Plain + Math.Sqrt(2 * Variance * rarity) + (Largest * rarity);
        return drift < 0.01 ? 1.25 * drift : double.PositiveInfinity;
    }
}
