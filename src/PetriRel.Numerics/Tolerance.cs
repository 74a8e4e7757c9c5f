namespace PetriRel.Numerics;

/// <summary>The error to aim for: <paramref name="Value"/> × max(1, |value|), or <paramref name="Value"/> × |value| if it is relative.</summary>
/// <param name="Value">The tolerance.</param>
/// <param name="Relative">Whether a small value must keep its digits.</param>
public readonly record struct Tolerance(double Value, bool Relative = false)
{
    /// <summary>The error that is allowed in a value.</summary>
    public double Allowed(double value) => Value * Math.Max(Relative ? 0 : 1, Math.Abs(value));

    /// <summary>An estimate's error over the error allowed: at most 1 if it meets the tolerance, and infinite only if it has no value.</summary>
    public double Shortfall(Estimate estimate) => estimate.HasValue ? Shortfall(estimate, Allowed(estimate.Value)) : double.PositiveInfinity;

    /// <summary>Whether an estimate's error is within the tolerance.</summary>
    public bool IsMetBy(Estimate estimate) => Shortfall(estimate) <= 1;

    /// <summary>The same for a given allowed error. An infinite allowance marks a value that nobody wants.</summary>
    internal static double Shortfall(Estimate estimate, double allowed) =>
        !estimate.HasValue ? (double.IsPositiveInfinity(allowed) ? 0 : double.PositiveInfinity)
        : estimate.Error == 0 ? 0
        : Math.Min(estimate.Error / allowed, double.MaxValue);
}
