using System.Numerics;
using PetriRel.Numerics.Transforms.Algebra;

namespace PetriRel.Numerics.Transforms.Inversion;

/// <summary>The part of a function that a contour is to serve.</summary>
/// <param name="Axis">The axis of the contour.</param>
/// <param name="Earliest">The earliest time along it.</param>
/// <param name="Across">The real discount that confines the other variable to its own reach.</param>
/// <param name="Covered">The frequency that its usual terms cover.</param>
/// <param name="Highest">The frequency that the most terms allowed would cover.</param>
/// <param name="CostPerFrequency">What it costs to cover one more unit of frequency, in the unit of <see cref="ITransform.Cost"/>.</param>
internal readonly record struct Band(Axis Axis, double Earliest, double Across, double Covered, double Highest, double CostPerFrequency);

/// <summary>The Laplace transforms, in one variable or two, of some real functions, each expanded as a series in its shifts.</summary>
internal interface ITransform
{
    Shifts Shifts { get; }

    int Outputs { get; }

    /// <summary>About how many nanoseconds one point takes.</summary>
    double Cost { get; }

    /// <summary>The error, relative to the functions, that all points share and that an inversion therefore cannot see.</summary>
    double RelativeError { get; }

    /// <summary>The exponential rate at which a coefficient may grow along an axis.</summary>
    double GrowthOf(Axis axis) => 0;

    /// <summary>
    /// A frequency that the terms must cover, since the functions may still oscillate up to it. A series that stops short of an oscillation
    /// looks converged, and is wrong. Past the first harmonic, the differences between the partial sums show what is left.
    /// </summary>
    double Bandwidth(Band band);

    /// <summary>For each output in turn, the coefficient of each shift. It is called from several threads.</summary>
    Complex[] At(Complex s, Complex w);

    /// <summary>How many points are best found together.</summary>
    int Batch => 1;

    /// <summary>The same for up to <see cref="Batch"/> points, which should lie close to each other.</summary>
    Sample[] At((Complex S, Complex W)[] points) => Array.ConvertAll(points, point => new Sample(At(point.S, point.W)));
}

/// <summary>A transform's values at a point, and their errors where an iteration leaves more than rounding.</summary>
internal readonly record struct Sample(Complex[] Values, double[]? Errors = null);

/// <summary>The variables of a function: U goes with s, and V with w.</summary>
internal enum Axis
{
    U,
    V,
}
