using System.Collections.Concurrent;
using System.Numerics;

namespace PetriRel.Numerics.Transforms.Inversion;

/// <summary>The points at which a transform is read along one axis, and their factors in the sum that inverts it.</summary>
internal abstract record Contour
{
    /// <summary>How many points it starts with; 1 for a contour that is a single point.</summary>
    public virtual int Terms => 1;

    /// <summary>Point number <paramref name="index"/>, which is negative below the real axis.</summary>
    public abstract Complex Point(int index);

    public abstract Complex Factor(int index, double time);

    /// <summary>A real point and a factor that give the rough size of the function near a time.</summary>
    public virtual (double Point, double Factor) Gauge(double time) => (Point(0).Real, Factor(0, time).Real);
}

/// <summary>One point with a fixed factor.</summary>
internal sealed record SinglePoint(double At, double Weight) : Contour
{
    /// <summary>The axis of a function that has only the other variable.</summary>
    public static SinglePoint Unused { get; } = new(0, 1);

    /// <summary>The value just after 0, which is the limit of s·F(s).</summary>
    public static SinglePoint Instant { get; } = new(1e100, 1e100);

    public override Complex Point(int index) => At;

    public override Complex Factor(int index, double time) => Weight;
}

/// <summary>
/// The Fourier series of the damped function, for all times from <paramref name="Reach"/> / <paramref name="Ratio"/> to <paramref name="Reach"/>.
/// Its period is several times the reach, which keeps the rounding small (Choudhury, Lucantoni and Whitt, "Multidimensional transform inversion
/// with applications to the transient M/G/1 queue"). Where Euler summation averages partial sums with binomial weights, a Kaiser-like bump is used.
/// </summary>
internal sealed record FourierContour(double Reach, double Ratio, double Growth, bool Double) : Contour
{
    private static readonly double[] WindowStarts = [0.12, 0.25, 0.38];
    private static readonly ConcurrentDictionary<(int, double), double[][]> KnownWindows = [];

    public override int Terms => ContourShape is { } shape ? shape.Terms(Ratio) : !Double ? 200 : Ratio > 1.5 ? 140 : 84;

    /// <summary>If given, the contour has only the period and the terms that this accuracy needs.</summary>
    public ContourShape? ContourShape { get; init; }

    public double Period => (ContourShape?.Periods ?? (Double ? 5 : 6)) * Reach;

    /// <summary>The frequency that each term adds to what a series covers. The last third of the terms is faded out too far to show an oscillation.</summary>
    public double FrequencyPerTerm => 2 * Math.PI / Period / 1.5;

    private double Damping => ContourShape?.Damping ?? (Double ? 32 : 40);

    /// <summary>The contour for a time, with its reach on a fixed geometric grid, so that nearby times share their points.</summary>
    public static FourierContour For(double time, int perOctave, double growth, bool isDouble) =>
        new(Math.Pow(2, Math.Ceiling(Math.Log2(time) * perOctave) / perOctave), Math.Pow(2, 1.0 / perOctave), growth, isDouble);

    public override Complex Point(int index) => new((Damping / Period) + Growth, 2 * Math.PI * index / Period);

    public override Complex Factor(int index, double time) => Complex.Exp(Point(index) * time) / Period;

    public override (double Point, double Factor) Gauge(double time) => ((1 / Reach) + Growth, 3 * Math.Exp(Growth * time) / Reach);

    /// <summary>The same for the function one period later, which the series adds to the answer, damped.</summary>
    public (double Point, double Factor) Alias(double time) => ((3 / Period) + Growth, 1200 * Math.Exp((Growth * time) - Damping) / Period);

    /// <summary>Three sets of weights for the terms, each reaching further than the one before. Their differences measure the error.</summary>
    public double[][] Windows(int terms) => KnownWindows.GetOrAdd((terms, Math.PI * Reach / Ratio / Period), key =>
    {
        var (count, halfTurn) = key;
        int width = (int)(0.62 * count);
        double sharpness = Math.Min(36, 0.98 * halfTurn * width);
        double[] remaining = new double[width + 1];
        for (int index = width - 1; index >= 0; index--)
        {
            double x = ((2 * index) + 1.0 - width) / width;
            remaining[index] = remaining[index + 1] + Math.Exp(sharpness * (Math.Sqrt(1 - (x * x)) - 1));
        }

        return [.. WindowStarts.Select(
            start => Enumerable.Range(0, count).Select(term => remaining[Math.Clamp(term - (int)(start * count), 0, width)] / remaining[0]).ToArray())];
    });
}
