using PetriRel.Numerics.Distributions;

namespace PetriRel.Numerics.Transforms.Integration;

/// <summary>
/// The gamma distribution that is at least as regular as a delay. Its transform has the modulus (μ / |μ + iω|)^k, which falls with the frequency
/// and equals its transform at the real point δ = |μ + iω| − μ. So the delay damps an oscillation at least as a discount at the rate δ would.
/// </summary>
/// <param name="Delay">The delay.</param>
/// <param name="Shape">k; infinite for a fixed delay.</param>
/// <param name="Rate">μ; infinite for a fixed delay.</param>
internal sealed record GammaEnvelope(Distribution Delay, double Shape, double Rate)
{
    /// <summary>A cycle of no more exponential stages than this, or of gamma stages with this shape in all, cannot ring for more than a few turns.</summary>
    public const double RingingShape = 10;

    private GammaEnvelope? ofRest;

    /// <summary>Whether the delay is nearly fixed.</summary>
    public bool IsPeaked => Shape > RingingShape;

    public static GammaEnvelope Of(Distribution delay)
    {
        if (delay is Gamma gamma)
        {
            return new(delay, gamma.Shape, gamma.Rate);
        }

        if (delay.FixedValue is not null)
        {
            return new(delay, double.PositiveInfinity, double.PositiveInfinity);
        }

        if (delay.Phases is { } phases)
        {
            double[] outflows = [.. phases.ExitRates];
            phases.Steps.ToList().ForEach(step => outflows[step.From] += step.Rate);
            return new(delay, Math.Min(phases.Count, 2 * delay.Mean * outflows.Max()), outflows.Max());
        }

        // For a gamma density, x f(x) peaks at the mean with a height of about √(k / 2π).
        var (height, peak) = Enumerable.Range(1, 19).Select(step => delay.Quantile(step / 20.0)).Max(x => (x * delay.Density(x), x));
        return new(delay, 2 * Math.PI * height * height, 2 * Math.PI * height * height / peak);
    }

    /// <summary>δ for an exponential stay.</summary>
    public static double Damping(double rate, double frequency) => frequency == 0 ? 0 : frequency * frequency / (double.Hypot(rate, frequency) + rate);

    /// <summary>δ for this frequency and all above it, while other events happen at some rate.</summary>
    public double DampingBeside(double rate, double frequency)
    {
        if (Delay.FixedValue is not null)
        {
            return 0;
        }

        if (Delay is Shifted { Rest: var rest })
        {
            // Only the rest damps. Spread over the whole delay's mean, that does no more by Jensen's inequality.
            double kept = double.IsInfinity(rate)
                ? 1
                : rest.Transform(rate + (ofRest ??= Of(rest)).DampingBeside(rate, frequency)).Real / rest.Transform(rate).Real;
            return kept < 1 ? -Math.Log(Math.Max(kept, 1e-100)) / Delay.Mean : 0;
        }

        if (Delay.SurvivalPieces is not { } pieces)
        {
            // The laws that are no mixtures of gammas get half the frequency, which covers their other tails.
            return Damping(Rate + rate, Delay is Gamma || Delay.Phases is not null ? frequency : frequency / 2);
        }

        // A density with one mode, of height M, has a transform within that of the uniform one of that height (Ushakov).
        double width = pieces[^1].Start - Race.EarliestEnd(Delay), angle = frequency / (2 * ((2 / width) + rate));
        return angle == 0 ? 0 : Math.Log(angle / Math.Sin(Math.Min(angle, Math.PI / 2))) / pieces[^1].Start;
    }
}
