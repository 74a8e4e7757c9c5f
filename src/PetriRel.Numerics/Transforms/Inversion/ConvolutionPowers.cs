using System.Numerics;
using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;

namespace PetriRel.Numerics.Transforms.Inversion;

/// <summary>The cdfs of the sums of some numbers of independent copies of a delay. Each is one bump, so it has no oscillation to miss.</summary>
/// <param name="delay">The delay.</param>
/// <param name="first">The least number of copies.</param>
/// <param name="count">How many numbers in a row.</param>
internal sealed class ConvolutionPowers(Distribution delay, int first, int count) : ITransform
{
    public Shifts Shifts => Shifts.None;

    public int Outputs => count;

    public double Cost => 3e4 + (10.0 * count);

    public double RelativeError => 0;

    /// <summary>Each sum's chance of being at most t, or below it.</summary>
    public Estimate[] Cdf(double t, bool withStep, double error, CancellationToken cancellation)
    {
        double edge = t * (withStep ? 1 + Policy.SameInstant : 1 - Policy.SameInstant);
        var (gamma, copies) = (delay as Gamma ?? (delay is Exponential ? new(1, 1 / delay.Mean) : null), Enumerable.Range(first, count));
        Estimate OfGamma(int own)
        {
            // The rounding of t and of the shape moves the cdf by its slope.
            var sum = new Gamma(own * gamma!.Shape, gamma.Rate);
            return new(sum.Cdf(t), (1e-13 * sum.Cdf(t)) + (16 * Estimate.RoundingUnit * t * sum.Density(t)), ErrorKind.Estimate);
        }

        if (delay.FixedValue is not null || t == 0 || (gamma is not null && (first + count) * gamma.Shape < 1e9))
        {
            return [.. copies.Select(own => own == 0 ? Estimate.Exact(1)
                : delay.FixedValue is { } length ? Estimate.Exact(own * length <= edge ? 1 : 0)
                : t == 0 ? Estimate.Exact(0)
                : OfGamma(own))];
        }

        double ofPanels = new Race([delay]).Parts(Splitting.None).RelativeError + (8 * Estimate.RoundingUnit);
        var inverted = new Inverter(this, isDouble: false, cancellation).At(new(t), (output, _) => first + output < 2 ? double.PositiveInfinity : error, 1e9);
        return [.. copies.Zip(inverted, (own, found) => own == 0 ? Estimate.Exact(1)
            : own == 1 ? new(delay.Cdf(t), 1e-13 * delay.Cdf(t), ErrorKind.Estimate)
            : own * Race.LatestEnd(delay) <= t ? Estimate.Exact(1)
            : own * Race.EarliestEnd(delay) >= t ? Estimate.Exact(0)
            : found.Widened(4 * own * ofPanels).Within(0, 1))];
    }

    public double Bandwidth(Band band) => 0;

    public Complex[] At(Complex s, Complex w)
    {
        var (once, values) = (delay.Transform(s), new Complex[count]);
        values[0] = (first == 0 ? 1 : Complex.Pow(once, first)) / s;
        for (int index = 1; index < count; index++)
        {
            values[index] = Scalar.Size1(values[index - 1]) < 1e-250 ? 0 : values[index - 1] * once;
        }

        return values;
    }
}
