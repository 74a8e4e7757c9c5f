using System.Numerics;
using PetriRel.Numerics.Transforms.Algebra;

namespace PetriRel.Numerics.Transforms.Inversion;

/// <summary>A transform that is given as a function of s and w, with one output and no shifts.</summary>
/// <param name="Function">The transform.</param>
/// <param name="BandwidthOf">See <see cref="ITransform.Bandwidth"/>.</param>
/// <param name="Cost">See <see cref="ITransform.Cost"/>.</param>
/// <param name="RelativeError">See <see cref="ITransform.RelativeError"/>.</param>
internal sealed record FunctionTransform(Func<Complex, Complex, Complex> Function, Func<Band, double> BandwidthOf, double Cost, double RelativeError)
    : ITransform
{
    public Shifts Shifts => Shifts.None;

    public int Outputs => 1;

    public double Bandwidth(Band band) => BandwidthOf(band);

    public Complex[] At(Complex s, Complex w) => [Function(s, w)];
}
