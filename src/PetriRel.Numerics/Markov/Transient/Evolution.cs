using PetriRel.Numerics.Markov.Transient;
using PetriRel.Numerics.Planning;

namespace PetriRel.Numerics.Markov;

/// <summary>
/// The expected values of some quantities over time, for chains of any stiffness. Of a large chain, only the states that matter are used.
/// Work done for one time is kept for the others, so the longest is best asked first. An instance serves one thread.
/// </summary>
public sealed class Evolution
{
    private readonly Planner planner;
    private readonly Plan<Expected> plan;

    internal Evolution(MarkovChain chain, double[] initial, IReadOnlyList<Quantity> quantities, Accuracy accuracy)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(initial.Length, chain.StateCount);
        if (quantities.Any(quantity => quantity.Weights.Length != chain.StateCount || !Array.TrueForAll(quantity.Weights, double.IsFinite)))
        {
            throw new ArgumentException("A quantity needs a finite weight for each state.", nameof(quantities));
        }

        (planner, plan) = (accuracy.Planner, accuracy.Planner.Plan(new EvolutionQuestion(chain, initial, quantities, accuracy.Tolerance)));
    }

    /// <summary>The methods used so far, as a phrase.</summary>
    public string Method => planner.Phrase;

    /// <summary>Each quantity's expected value at a time.</summary>
    public IReadOnlyList<Estimate> At(double t) => Answer(t, accumulated: false);

    /// <summary>Each quantity's expected integral from 0 to a time.</summary>
    public IReadOnlyList<Estimate> Accumulated(double t) => Answer(t, accumulated: true);

    private Estimate[] Answer(double t, bool accumulated) => t is >= 0 and <= double.MaxValue
        ? plan.Best(expected => expected(t, accumulated), _ => 0)!
        : throw new ArgumentOutOfRangeException(nameof(t), t, "A time must be finite and not negative.");
}
