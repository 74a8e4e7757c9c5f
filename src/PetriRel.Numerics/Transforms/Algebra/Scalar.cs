using System.Numerics;

namespace PetriRel.Numerics.Transforms.Algebra;

/// <summary>A complex number as an operand.</summary>
internal readonly record struct Scalar(Complex Value) : IOperand<Scalar>
{
    /// <summary>Smaller numbers count as 0, which keeps slow subnormal numbers out of the loops.</summary>
    public const double Tiny = 1e-280;

    public int Size => 1;

    public Scalar One => new(Complex.One);

    public double Norm => Size1(Value);

    public bool IsZero => Norm < Tiny;

    public static Scalar operator +(Scalar a, Scalar b) => new(a.Value + b.Value);

    public static Scalar operator *(Scalar a, Scalar b) => new(a.Value * b.Value);

    /// <summary>A cheap stand-in for the modulus, at most √2 times as large.</summary>
    public static double Size1(Complex value) => Math.Abs(value.Real) + Math.Abs(value.Imaginary);

    public static Scalar Combine(ReadOnlySpan<double> weights, ReadOnlySpan<Scalar> items)
    {
        double real = 0, imaginary = 0;
        for (int index = weights.Length - 1; index >= 0; index--)
        {
            real += weights[index] * items[index].Value.Real;
            imaginary += weights[index] * items[index].Value.Imaginary;
        }

        return new(new(real, imaginary));
    }

    public Scalar Inverse() => new(1 / Value);

    public Complex Diagonal(int row) => Value;

    public Scalar Squared(Span<Complex> excess)
    {
        excess[0] *= 2 + excess[0];
        return new(Size1(excess[0]) < 0.5 ? 1 + excess[0] : Value * Value);
    }
}
