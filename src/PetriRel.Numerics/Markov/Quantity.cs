namespace PetriRel.Numerics.Markov;

/// <summary>Something to observe in a chain.</summary>
/// <param name="Weights">Its value in each state, of either sign.</param>
/// <param name="Relative">Whether to hold the error to the tolerance times the result, rather than times max(1, |result|).</param>
public sealed record Quantity(double[] Weights, bool Relative = false)
{
    /// <summary>A tolerance of its own, where that is wider.</summary>
    internal double Tolerance { get; init; }
}
