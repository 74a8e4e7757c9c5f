using System.Globalization;
using System.Numerics;

namespace PetriRel.Expressions;

/// <summary>An exact ratio, so that <c>1 - 0.999999999</c> keeps its digits and <c>floor(0.29 * 100)</c> is 29.</summary>
internal sealed record Fraction
{
    private const int MaxBits = 4096;

    private Fraction(BigInteger numerator, BigInteger denominator) => (Numerator, Denominator) = (numerator, denominator);

    public BigInteger Numerator { get; }

    /// <summary>Positive, and with no factor in common with the numerator.</summary>
    public BigInteger Denominator { get; }

    /// <summary>Null where the ratio does not exist, or is too long to be worth keeping.</summary>
    public static Fraction? Of(BigInteger numerator, BigInteger denominator)
    {
        if (denominator.IsZero)
        {
            return null;
        }

        var common = BigInteger.GreatestCommonDivisor(numerator, denominator) * denominator.Sign;
        var reduced = new Fraction(numerator / common, denominator / common);
        return reduced.Bits <= MaxBits ? reduced : null;
    }

    public static Fraction? FromShortestDecimal(double value)
    {
        if (!double.IsFinite(value))
        {
            return null;
        }

        string[] parts = value.ToString("R", CultureInfo.InvariantCulture).Split('E');
        int point = parts[0].IndexOf('.', StringComparison.Ordinal);
        int exponent = (parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0) - (point < 0 ? 0 : parts[0].Length - point - 1);
        var digits = BigInteger.Parse(point < 0 ? parts[0] : parts[0].Remove(point, 1), CultureInfo.InvariantCulture);
        return exponent < 0 ? Of(digits, BigInteger.Pow(10, -exponent)) : Of(digits * BigInteger.Pow(10, exponent), 1);
    }

    /// <summary>The exact result of an arithmetic operator; null where there is none.</summary>
    public static Fraction? Apply(Operator op, Fraction a, Fraction b) => op switch
    {
        Operator.Add => Of((a.Numerator * b.Denominator) + (b.Numerator * a.Denominator), a.Denominator * b.Denominator),
        Operator.Subtract => Of((a.Numerator * b.Denominator) - (b.Numerator * a.Denominator), a.Denominator * b.Denominator),
        Operator.Multiply => Of(a.Numerator * b.Numerator, a.Denominator * b.Denominator),
        Operator.Divide => Of(a.Numerator * b.Denominator, a.Denominator * b.Numerator),
        Operator.Power when b.Denominator.IsOne && BigInteger.Abs(b.Numerator) * a.Bits <= MaxBits => a.Raised((int)b.Numerator),
        _ => null,
    };

    public Fraction Negated() => new(-Numerator, Denominator);

    public double ToDouble()
    {
        if (Numerator.IsZero)
        {
            return 0;
        }

        // A quotient of 61 or 62 bits, made odd if anything remains, rounds as the ratio itself would.
        var size = BigInteger.Abs(Numerator);
        int shift = 61 - (int)(size.GetBitLength() - Denominator.GetBitLength());
        var (quotient, remainder) = shift >= 0 ? BigInteger.DivRem(size << shift, Denominator) : BigInteger.DivRem(size, Denominator << -shift);
        return Numerator.Sign * Math.ScaleB((long)quotient | (remainder.IsZero ? 0L : 1L), -shift);
    }

    private long Bits => Math.Max(Numerator.GetBitLength(), Denominator.GetBitLength());

    private Fraction? Raised(int exponent) => exponent >= 0
        ? Of(BigInteger.Pow(Numerator, exponent), BigInteger.Pow(Denominator, exponent))
        : Of(BigInteger.Pow(Denominator, -exponent), BigInteger.Pow(Numerator, -exponent));
}
