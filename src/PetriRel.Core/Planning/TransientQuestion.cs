using PetriRel.Numerics;
using PetriRel.Numerics.Markov;

namespace PetriRel.Planning;

/// <summary>The expected values of a question's instant quantities at a time, just after any step there, or the integrals of its accumulated ones.</summary>
/// <exception cref="OutOfReachException">The method cannot reach that time.</exception>
public delegate Estimate[] TransientValues(double t, bool accumulated);

/// <summary>The expected values of some quantities over time. Work for one time is kept for the others, so the longest is best asked first.</summary>
/// <param name="process">The process.</param>
/// <param name="instant">The quantities that are wanted at a time.</param>
/// <param name="accumulated">The quantities whose integral from 0 to a time is wanted.</param>
/// <param name="tolerance">The error to aim for.</param>
public sealed class TransientQuestion(ClockedProcess process, IReadOnlyList<Quantity> instant, IReadOnlyList<Quantity> accumulated, double tolerance)
    : ProcessQuestion<TransientValues>(process, tolerance)
{
    /// <summary>The quantities that are wanted at a time.</summary>
    public IReadOnlyList<Quantity> Instant => instant;

    /// <summary>The quantities whose integral is wanted.</summary>
    public IReadOnlyList<Quantity> Accumulated => accumulated;

    internal List<Quantity> Quantities => [.. instant.Union(accumulated)];

    // A step of a Markov chain costs less than a round of lumping.
    internal override Observation? Observed => Process.IsMarkov ? null : new(Quantities.Select(quantity => quantity.Weights));

    internal override ProcessQuestion<TransientValues> On(ClockedProcess process, IReadOnlyList<int> origins)
    {
        var lifted = Quantities.ToDictionary(quantity => quantity, quantity => quantity with { Weights = Lift(quantity.Weights, origins) });
        return new TransientQuestion(process, [.. instant.Select(own => lifted[own])], [.. accumulated.Select(own => lifted[own])], Tolerance);
    }
}
