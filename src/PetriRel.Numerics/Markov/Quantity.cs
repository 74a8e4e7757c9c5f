namespace PetriRel.Numerics.Markov;

/// <summary>Something to observe in a chain.</summary>
/// <param name="Weights">Its value in each state, of either sign.</param>
/// <param name="Relative">Whether to hold the error to the tolerance times the result, rather than times max(1, |result|).</param>
public sealed record Quantity(double[] Weights, bool Relative = false)
{
    /// <summary>
    /// For each clock of a process, what its firing in each state adds to the integral; null for nothing. The value at a time then includes
    /// the rate of those firings, so it may only be asked for where no such clock is fixed.
    /// </summary>
    public IReadOnlyList<double[]?>? PerFiring { get; init; }

    /// <summary>What the integral starts from. The methods leave that to <see cref="Total"/>.</summary>
    public double AtStart { get; init; }

    /// <summary>The relative error of the weights.</summary>
    internal double WeightError { get; init; }

    /// <summary>The whole of an integral that a method has found, with its start and the error of the weights.</summary>
    public Estimate Total(Estimate integral) =>
        (integral + Estimate.Exact(AtStart)).Widened(WeightError * (Math.Abs(integral.Value) + Math.Abs(AtStart)));

    /// <summary>A tolerance of its own, where that is wider.</summary>
    internal double Tolerance { get; init; }
}
