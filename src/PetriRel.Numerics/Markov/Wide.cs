using System.Runtime.CompilerServices;

namespace PetriRel.Numerics.Markov;

/// <summary>
/// A number that is not negative, with the digits of a double and an exponent that neither overflows nor underflows.
/// The states of a long queue differ in probability by far more than 1e308.
/// </summary>
internal readonly struct Wide
{
    private const int StepBits = 256;
    private const double Step = 1.157920892373162e77;
    private const double HalfStep = 3.402823669209385e38;

    // The value is digits * Step^steps, where digits is 0 or lies within a factor HalfStep of 1.
    private readonly double digits;
    private readonly int steps;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Wide(double digits, int steps)
    {
        if (digits >= HalfStep)
        {
            (digits, steps) = (digits * (1 / Step), steps + 1);
        }
        else if (digits < 1 / HalfStep)
        {
            (digits, steps) = (digits * Step, steps - 1);
        }

        (this.digits, this.steps) = (digits, steps);
    }

    public bool IsZero => digits == 0;

    /// <summary>The nearest double, which may be 0 or infinite.</summary>
    public double Value => steps == 0 ? digits : Math.ScaleB(digits, Math.Clamp(steps, -8, 8) * StepBits);

    /// <summary>Takes a finite double.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Wide(double value)
    {
        if (value == 0)
        {
            return default;
        }

        if (value is >= 1 / HalfStep and < HalfStep)
        {
            return new(value, 0);
        }

        int steps = Math.ILogB(Math.Min(value, double.MaxValue)) / StepBits;
        return new(Math.ScaleB(value, -steps * StepBits), steps);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator *(Wide a, Wide b) => a.IsZero || b.IsZero ? default : new(a.digits * b.digits, a.steps + b.steps);

    public static Wide operator /(Wide a, Wide b) => a.IsZero ? default : new(a.digits / b.digits, a.steps - b.steps);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator +(Wide a, Wide b)
    {
        if (a.steps == b.steps)
        {
            return a.IsZero ? b : new(a.digits + b.digits, a.steps);
        }

        if (a.IsZero || (!b.IsZero && a.steps < b.steps))
        {
            (a, b) = (b, a);
        }

        return a.steps == b.steps + 1 && !b.IsZero ? new(a.digits + (b.digits * (1 / Step)), a.steps) : a;
    }

    /// <summary>The sum, to within three roundings.</summary>
    public static Wide Sum(ReadOnlySpan<Wide> terms)
    {
        int top = int.MinValue;
        foreach (var term in terms)
        {
            top = term.IsZero ? top : Math.Max(top, term.steps);
        }

        var sum = default(CompensatedSum);
        foreach (var term in terms)
        {
            sum.Add(term.steps == top ? term.digits : term.steps + 1 == top ? term.digits * (1 / Step) : 0);
        }

        return top == int.MinValue ? default : new(sum.Value, top);
    }
}
