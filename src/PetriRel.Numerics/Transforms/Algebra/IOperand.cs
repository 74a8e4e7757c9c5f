using System.Numerics;

namespace PetriRel.Numerics.Transforms.Algebra;

/// <summary>What can stand in an exponent: a complex number, or a square matrix of series.</summary>
internal interface IOperand<T>
    where T : IOperand<T>
{
    /// <summary>The number of rows.</summary>
    int Size { get; }

    /// <summary>The identity of the same size.</summary>
    T One { get; }

    /// <summary>An upper bound on how much it can stretch a vector, leaving out the terms that carry moments.</summary>
    double Norm { get; }

    bool IsZero { get; }

    static abstract T operator +(T a, T b);

    static abstract T operator *(T a, T b);

    /// <summary>The sum of the items, each times its weight.</summary>
    static abstract T Combine(ReadOnlySpan<double> weights, ReadOnlySpan<T> items);

    /// <summary>The inverse of an operand whose diagonal dominates.</summary>
    T Inverse();

    /// <summary>The constant part of a diagonal entry.</summary>
    Complex Diagonal(int row);

    /// <summary>The square. <paramref name="excess"/> holds the diagonal minus 1, whose digits a diagonal near 1 would lose, and is updated.</summary>
    T Squared(Span<Complex> excess);
}
