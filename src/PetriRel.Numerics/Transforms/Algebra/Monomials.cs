namespace PetriRel.Numerics.Transforms.Algebra;

/// <summary>
/// The terms of a series: a shift times a power of ε. A transform taken at s − ε has the moments as its coefficients,
/// so that no derivative needs finite differences. A product comes after both of its factors; term 0 is the constant.
/// </summary>
/// <param name="Shifts">The shifts.</param>
/// <param name="Powers">How many powers of ε are kept, the 0th included.</param>
internal sealed record Monomials(Shifts Shifts, int Powers = 1)
{
    public static Monomials Constant { get; } = new(Shifts.None);

    public int Count => Shifts.Count * Powers;

    public int Of(int shift, int power = 0) => shift == Shifts.Beyond || power >= Powers ? Shifts.Beyond : (shift * Powers) + power;

    /// <summary>The product, or <see cref="Shifts.Beyond"/>. The second factor should be the one that takes fewer values.</summary>
    public int Product(int a, int b) =>
        b == 0 ? a
        : Powers == 1 ? Shifts.SumsWith(b)[a]
        : Of(Shifts.SumsWith(b / Powers)[a / Powers], (a % Powers) + (b % Powers));
}
