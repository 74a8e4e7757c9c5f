using System.Numerics;
using PetriRel.Numerics.Transforms.Algebra;

namespace PetriRel.Numerics.Transforms.Inversion;

/// <summary>What along one axis can make an answer oscillate long after the start.</summary>
/// <param name="Shortest">The shortest period that it may have; infinite where it cannot oscillate.</param>
/// <param name="LatestOnset">The longest run of nearly fixed delays, after which an oscillation may yet begin.</param>
/// <param name="Growth">The exponential rate at which a coefficient may grow.</param>
internal readonly record struct Oscillation(double Shortest = double.PositiveInfinity, double LatestOnset = 0, double Growth = 0)
{
    public static Oscillation None { get; } = new(double.PositiveInfinity);

    public Oscillation With(Oscillation other) =>
        new(Math.Min(Shortest, other.Shortest), Math.Max(LatestOnset, other.LatestOnset), Math.Max(Growth, other.Growth));
}

/// <summary>The Laplace transforms, in one variable or two, of some real functions, each expanded as a series in its shifts.</summary>
internal interface ITransform
{
    Shifts Shifts { get; }

    int Outputs { get; }

    /// <summary>About how many nanoseconds one point takes.</summary>
    double Cost { get; }

    /// <summary>The error, relative to the functions, that all points share and that an inversion therefore cannot see.</summary>
    double RelativeError { get; }

    Oscillation OscillationOf(Axis axis);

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
