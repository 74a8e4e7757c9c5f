namespace PetriRel.Numerics.Transforms.Algebra;

/// <summary>
/// The terms of a series: a shift times a power of ε. A transform taken at s − ε has the moments as its coefficients,
/// so that no derivative needs finite differences. A product comes after both of its factors; term 0 is the constant.
/// </summary>
/// <param name="Shifts">The shifts.</param>
/// <param name="Powers">How many powers of ε are kept, the 0th included.</param>
internal sealed record Monomials(Shifts Shifts, int Powers = 1)
{
    private readonly int[]?[] products = new int[Shifts.Count * Powers][];

    public static Monomials Constant { get; } = new(Shifts.None);

    public int Count => products.Length;

    public int Of(int shift, int power = 0) => shift == Shifts.Beyond || power >= Powers ? Shifts.Beyond : (shift * Powers) + power;

    /// <summary>A size that adds up in products, and is 0 only for the constant.</summary>
    public double HeightOf(int term) => Shifts.HeightOf(term / Powers) + (term % Powers);

    /// <summary>The product, or <see cref="Shifts.Beyond"/>. The second factor should be the one that takes fewer values.</summary>
    public int Product(int a, int b) => a == 0 ? b : ProductsWith(b)[a];

    public int[] ProductsWith(int term) => products[term] ?? FindProducts(term);

    private int[] FindProducts(int term) =>
        products[term] = [.. Enumerable.Range(0, Count).Select(other => Of(Shifts.Sum(term / Powers, other / Powers), (term % Powers) + (other % Powers)))];
}
