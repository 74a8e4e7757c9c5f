using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace PetriRel.Numerics.Transforms.Algebra;

/// <summary>Four complex numbers side by side, so that one pass over a sparse matrix serves four points of a transform.</summary>
internal readonly struct ComplexVector4(Lanes real, Lanes imaginary)
{
    public const int Count = 4;

    public Lanes Real { get; } = real;

    public Lanes Imaginary { get; } = imaginary;

    public Lanes Magnitude
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector256.Sqrt((Real * Real) + (Imaginary * Imaginary));
    }

    public Complex this[int lane] => new(Real[lane], Imaginary[lane]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector4 operator +(ComplexVector4 a, ComplexVector4 b) => new(a.Real + b.Real, a.Imaginary + b.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector4 operator -(ComplexVector4 a, ComplexVector4 b) => new(a.Real - b.Real, a.Imaginary - b.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector4 operator *(ComplexVector4 a, ComplexVector4 b) => new(
        Vector256.MultiplyAddEstimate(a.Real, b.Real, -(a.Imaginary * b.Imaginary)),
        Vector256.MultiplyAddEstimate(a.Real, b.Imaginary, a.Imaginary * b.Real));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector4 operator *(Lanes factor, ComplexVector4 a) => new(factor * a.Real, factor * a.Imaginary);

    public static ComplexVector4 Of(double value) => new(Vector256.Create(value), default);

    public static ComplexVector4 Of(Func<int, Complex> ofLane)
    {
        var (a, b, c, d) = (ofLane(0), ofLane(1), ofLane(2), ofLane(3));
        return new(Vector256.Create(a.Real, b.Real, c.Real, d.Real), Vector256.Create(a.Imaginary, b.Imaginary, c.Imaginary, d.Imaginary));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector4 Select(Lanes mask, ComplexVector4 chosen, ComplexVector4 other) =>
        new(Vector256.ConditionalSelect(mask, chosen.Real, other.Real), Vector256.ConditionalSelect(mask, chosen.Imaginary, other.Imaginary));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexVector4 Plus(double factor, in ComplexVector4 a) => new(
        Vector256.MultiplyAddEstimate(Vector256.Create(factor), a.Real, Real),
        Vector256.MultiplyAddEstimate(Vector256.Create(factor), a.Imaginary, Imaginary));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexVector4 Plus(in ComplexVector4 a, in ComplexVector4 b) => new(
        Vector256.MultiplyAddEstimate(a.Real, b.Real, Real) - (a.Imaginary * b.Imaginary),
        Vector256.MultiplyAddEstimate(a.Real, b.Imaginary, Vector256.MultiplyAddEstimate(a.Imaginary, b.Real, Imaginary)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexVector4 Conjugate() => new(Real, -Imaginary);

    /// <summary>The same with 0 for what is too small to matter, since products of such numbers are subnormal, and slow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexVector4 Flushed() => new(
        Vector256.AndNot(Real, Vector256.LessThan(Vector256.Abs(Real), Vector256.Create(1e-140))),
        Vector256.AndNot(Imaginary, Vector256.LessThan(Vector256.Abs(Imaginary), Vector256.Create(1e-140))));
}
