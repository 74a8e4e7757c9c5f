namespace PetriRel.Numerics;

/// <summary>What an error rests on, from the strongest ground to the weakest.</summary>
public enum ErrorKind
{
    /// <summary>Follows from a theorem, such as a Poisson tail.</summary>
    Bound,

    /// <summary>Measured, for example from two orders of a method, with a safety margin.</summary>
    Estimate,

    /// <summary>The half-width of a 99% interval from a seeded simulation.</summary>
    Confidence,
}

/// <summary>A number with its error: |Value − truth| ≤ Error, rounding included.</summary>
public readonly record struct Estimate(double Value, double Error, ErrorKind Kind)
{
    /// <summary>The most by which one rounding changes a double, relative to its size.</summary>
    public const double RoundingUnit = 1.1102230246251565e-16;

    /// <summary>Stands for a value that was not found: its error is infinite.</summary>
    public static Estimate Unknown => new(0, double.PositiveInfinity, ErrorKind.Estimate);

    /// <summary>Whether it is a number with a finite error.</summary>
    internal bool HasValue => !double.IsNaN(Value) && Error is >= 0 and < double.PositiveInfinity;

    /// <summary>A value that is known exactly.</summary>
    public static Estimate Exact(double value) => new(value, 0, ErrorKind.Bound);

    /// <summary>The sum, with both errors.</summary>
    public static Estimate operator +(Estimate a, Estimate b) =>
        Rounded(a.Value + b.Value, a.Error + b.Error, a, b, exact: a.Value == 0 || b.Value == 0);

    /// <summary>The difference, with both errors.</summary>
    public static Estimate operator -(Estimate a, Estimate b) => a + (b with { Value = -b.Value });

    /// <summary>The product, with both errors.</summary>
    public static Estimate operator *(Estimate a, Estimate b) =>
        Rounded(
            a.Value * b.Value, (Math.Abs(a.Value) * b.Error) + (Math.Abs(b.Value) * a.Error) + (a.Error * b.Error), a, b, exact: a.Value == 1 || b.Value == 1);

    /// <summary>The quotient. Its error is infinite where the divisor may be 0.</summary>
    public static Estimate operator /(Estimate a, Estimate b)
    {
        double value = a.Value / b.Value;
        double least = Math.Abs(b.Value) - b.Error;
        return Rounded(value, least > 0 ? (a.Error + (Math.Abs(value) * b.Error)) / least : double.PositiveInfinity, a, b, exact: b.Value == 1);
    }

    /// <summary>The same estimate of a truth that is known to lie in a range.</summary>
    public Estimate Within(double least, double most)
    {
        double value = Math.Clamp(Value, least, most);
        return new(value, Math.Min(Error, Math.Max(value - least, most - value)), Kind);
    }

    /// <summary>The same value, with a further error added.</summary>
    public Estimate Widened(double error) => this with { Error = Error + error };

    /// <summary>Of two estimates of one truth, the one with the smaller error; if they contradict each other, with an error that covers both.</summary>
    internal Estimate Better(Estimate other)
    {
        var better = Error <= other.Error ? this : other;
        double apart = Math.Abs(Value - other.Value);
        return apart > Error + other.Error ? better.Widened(apart + Math.Max(Error, other.Error)) : better;
    }

    private static Estimate Rounded(double value, double error, Estimate a, Estimate b, bool exact)
    {
        var kind = a.Kind > b.Kind ? a.Kind : b.Kind;
        return double.IsInfinity(value) && (double.IsInfinity(a.Value) || double.IsInfinity(b.Value))
            ? new(value, 0, kind)
            : new(value, error + (exact ? 0 : RoundingUnit * Math.Abs(value)), kind);
    }
}
