using System.Numerics;
using PetriRel.Numerics.Transforms.Algebra;

namespace PetriRel.Numerics.Transforms.Inversion;

/// <summary>A transform that is given as a function of s and w, with one output and no shifts.</summary>
/// <param name="Function">The transform.</param>
/// <param name="Oscillation">How its inverse may oscillate, along either axis.</param>
/// <param name="Cost">See <see cref="ITransform.Cost"/>.</param>
/// <param name="RelativeError">See <see cref="ITransform.RelativeError"/>.</param>
internal sealed record FunctionTransform(Func<Complex, Complex, Complex> Function, Oscillation Oscillation, double Cost, double RelativeError) : ITransform
{
    public Shifts Shifts => Shifts.None;

    public int Outputs => 1;

    public Oscillation OscillationOf(Axis axis) => Oscillation;

    public Complex[] At(Complex s, Complex w) => [Function(s, w)];
}
