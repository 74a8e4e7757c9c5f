using System.Runtime.Intrinsics;

namespace PetriRel.Numerics.Fitting;

/// <summary>A value with its gradient and the rows of its Hessian in up to three variables, for forward automatic differentiation.</summary>
internal readonly record struct Jet(double Value, Vector256<double> Gradient, Vector256<double> Row0, Vector256<double> Row1, Vector256<double> Row2)
{
    public static implicit operator Jet(double value) => new(value, default, default, default, default);

    public static Jet operator +(in Jet a, in Jet b) => new(a.Value + b.Value, a.Gradient + b.Gradient, a.Row0 + b.Row0, a.Row1 + b.Row1, a.Row2 + b.Row2);

    public static Jet operator -(in Jet a, in Jet b) => a + (-1 * b);

    public static Jet operator *(double a, in Jet b) => new(a * b.Value, a * b.Gradient, a * b.Row0, a * b.Row1, a * b.Row2);

    public static Jet operator *(in Jet a, in Jet b) => new(
        a.Value * b.Value,
        (a.Value * b.Gradient) + (b.Value * a.Gradient),
        (a.Value * b.Row0) + (b.Value * a.Row0) + (a.Gradient[0] * b.Gradient) + (b.Gradient[0] * a.Gradient),
        (a.Value * b.Row1) + (b.Value * a.Row1) + (a.Gradient[1] * b.Gradient) + (b.Gradient[1] * a.Gradient),
        (a.Value * b.Row2) + (b.Value * a.Row2) + (a.Gradient[2] * b.Gradient) + (b.Gradient[2] * a.Gradient));

    public static Jet operator /(in Jet a, in Jet b)
    {
        double inverse = 1 / b.Value;
        return a * b.Through(inverse, -inverse * inverse, 2 * inverse * inverse * inverse);
    }

    public static Jet Variable(int index, double value) => (Jet)value with { Gradient = Vector256<double>.Zero.WithElement(index, 1) };

    public double Second(int a, int b) => (a == 0 ? Row0 : a == 1 ? Row1 : Row2)[b];

    /// <summary>A function of it, given that function's value and first two derivatives there.</summary>
    public Jet Through(double value, double slope, double bend) => new(
        value,
        slope * Gradient,
        (slope * Row0) + (bend * Gradient[0] * Gradient),
        (slope * Row1) + (bend * Gradient[1] * Gradient),
        (slope * Row2) + (bend * Gradient[2] * Gradient));

    public Jet Exp()
    {
        double value = Math.Exp(Value);
        return Through(value, value, value);
    }

    public Jet Log() => Through(Math.Log(Value), 1 / Value, -1 / (Value * Value));

    /// <summary>The logarithm of 1 minus it.</summary>
    public Jet LogOfRest() => Through(-Tails.HazardAt(Value), -1 / (1 - Value), -1 / ((1 - Value) * (1 - Value)));
}
