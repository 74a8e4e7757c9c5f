using PetriRel.Renewal.Transforms;

namespace PetriRel.Renewal.MatrixFree;

/// <summary>How far a question looks along each axis.</summary>
/// <param name="U">Infinite for totals over all time.</param>
/// <param name="V">Null for a function of one variable.</param>
internal readonly record struct Reach(double U, double? V = null)
{
    private const double MostDiscount = 1e30;

    /// <summary>The number of axes along which it ends.</summary>
    public int Axes => (double.IsFinite(U) ? 1 : 0) + (V is null ? 0 : 1);

    /// <summary>The real point that discounts the reach along each axis by e^(−multiple), or less.</summary>
    public Point At(double multiple) => new(Math.Min(MostDiscount, multiple / U), V is { } v ? Math.Min(MostDiscount, multiple / v) : 0);
}
