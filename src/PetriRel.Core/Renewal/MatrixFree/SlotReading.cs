using System.Numerics;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Renewal.MatrixFree;

/// <summary>A <see cref="Reading"/> as what each slot yields.</summary>
/// <param name="OfTime">The yields of the time.</param>
/// <param name="OfEnds">The yields of the exits to ends.</param>
/// <param name="AtOnce">The yield of a start in an end.</param>
/// <param name="IntegralsU">As in the reading.</param>
/// <param name="IntegralsV">As in the reading.</param>
/// <param name="IsComplement">Whether it is what a crossing leaves of 1, in which the time counts w times.</param>
internal sealed record SlotReading(double[] OfTime, double[] OfEnds, double AtOnce, int IntegralsU, int IntegralsV, bool IsComplement = false)
{
    public static SlotReading Of(KernelLayout layout, double[] weights, int integralsU = 0, int integralsV = 0)
    {
        var (ofTime, ofEnds) = layout.Yields(weights);
        return new(ofTime, ofEnds, layout.AtOnce(weights), integralsU, integralsV);
    }

    public Complex TimeFactor(Point point) => IsComplement ? point.W : 1;

    public Complex Divisor(Point point) => Power(point.S, IntegralsU) * Power(point.W, IntegralsV);

    /// <summary>The moduli of the yields at a real point.</summary>
    public double[] YieldsAt(Point point) => [.. OfTime.Zip(OfEnds, (time, ends) => Math.Abs((TimeFactor(point).Real * time) + ends))];

    /// <summary>The function's size within a reach, as an average with exponential weights.</summary>
    public double SizeOn(VisitBounds visitBounds, Reach reach, int power)
    {
        var point = reach.At(1);
        double total = (TimeFactor(point).Real * visitBounds.Total(OfTime, power)) + visitBounds.Total(OfEnds, power) + (power == 0 ? Math.Abs(AtOnce) : 0);
        return total / Divisor(point).Real * (point.S == 0 ? 1 : point.S.Real) * (reach.V is null ? 1 : point.W.Real);
    }

    private static Complex Power(Complex value, int power) => power == 0 ? 1 : Power(value, power - 1) * value;
}
