namespace PetriRel.Numerics.Markov.Elimination;

/// <summary>The operations of elimination, so that one algorithm runs on fast doubles and on <see cref="Wide"/> numbers.</summary>
internal interface IArithmetic<T>
{
    static abstract T From(double value);

    static abstract T From(Wide value);

    static abstract TOther To<TOther, TOtherMath>(T value)
        where TOtherMath : IArithmetic<TOther>;

    static abstract bool IsZero(T value);

    /// <summary>Whether a product with a number like this one might underflow.</summary>
    static abstract bool IsTiny(T value);

    static abstract T Add(T a, T b);

    static abstract T Multiply(T a, T b);

    static abstract T Divide(T a, T b);

    static abstract T Sum(ReadOnlySpan<T> terms);

    static abstract void AddScaled(Span<T> sum, T factor, ReadOnlySpan<T> terms);
}

internal readonly struct PlainArithmetic : IArithmetic<double>
{
    public static double From(double value) => value;

    public static double From(Wide value) => value.Value;

    public static TOther To<TOther, TOtherMath>(double value)
        where TOtherMath : IArithmetic<TOther> => TOtherMath.From(value);

    public static bool IsZero(double value) => value == 0;

    public static bool IsTiny(double value) => value is > 0 and < 1e-150;

    public static double Add(double a, double b) => a + b;

    public static double Multiply(double a, double b) => a * b;

    public static double Divide(double a, double b) => a / b;

    public static double Sum(ReadOnlySpan<double> terms) => VectorMath.Sum(terms);

    public static void AddScaled(Span<double> sum, double factor, ReadOnlySpan<double> terms) => VectorMath.AddScaled(sum, factor, terms);
}

internal readonly struct WideArithmetic : IArithmetic<Wide>
{
    public static Wide From(double value) => value;

    public static Wide From(Wide value) => value;

    public static TOther To<TOther, TOtherMath>(Wide value)
        where TOtherMath : IArithmetic<TOther> => TOtherMath.From(value);

    public static bool IsZero(Wide value) => value.IsZero;

    public static bool IsTiny(Wide value) => false;

    public static Wide Add(Wide a, Wide b) => a + b;

    public static Wide Multiply(Wide a, Wide b) => a * b;

    public static Wide Divide(Wide a, Wide b) => a / b;

    public static Wide Sum(ReadOnlySpan<Wide> terms) => Wide.Sum(terms);

    public static void AddScaled(Span<Wide> sum, Wide factor, ReadOnlySpan<Wide> terms)
    {
        for (int index = 0; index < sum.Length; index++)
        {
            sum[index] += factor * terms[index];
        }
    }
}
