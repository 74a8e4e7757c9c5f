using PetriRel.Numerics.Markov.Linear;
using PetriRel.Numerics.Solving;

namespace PetriRel.Numerics.Markov;

// The questions that can be asked of a chain outside an analysis. Each has a planner of its own.
public sealed partial class MarkovChain
{
    /// <summary>The fraction of time in each state in the long run, each to relative accuracy; a state that is left for good has exactly 0.</summary>
    /// <param name="initial">The chance of starting in each state, which matters where there are several closed classes.</param>
    /// <param name="tolerance">The relative error to aim for where the chain is too large to eliminate.</param>
    /// <param name="cancellation">Stops the work.</param>
    public EstimateVector LongRun(double[] initial, double tolerance = 1e-9, CancellationToken cancellation = default) =>
        LongRunAbove(0, initial, tolerance, cancellation);

    /// <summary>
    /// The fraction of time in each state in the long run. A large chain is solved sooner if its rarest states need not keep all their digits.
    /// </summary>
    /// <param name="rare">Sets of states with less than about this chance may miss the tolerance. Their errors hold all the same.</param>
    /// <param name="initial">The chance of starting in each state, which matters where there are several closed classes.</param>
    /// <param name="tolerance">The relative error to aim for where the chain is too large to eliminate.</param>
    /// <param name="cancellation">Stops the work.</param>
    public EstimateVector LongRunAbove(double rare, double[] initial, double tolerance = 1e-9, CancellationToken cancellation = default) =>
        LongRun(initial, Alone(tolerance, cancellation) with { Rare = rare });

    /// <summary>Prepares for the expected values of some quantities at any times.</summary>
    /// <param name="initial">The chance of starting in each state.</param>
    /// <param name="quantities">What to observe.</param>
    /// <param name="tolerance">The error to aim for.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Evolution Evolve(double[] initial, IReadOnlyList<Quantity> quantities, double tolerance = 1e-9, CancellationToken cancellation = default) =>
        new(this, initial, quantities, Alone(tolerance, cancellation));

    /// <summary>Prepares for the distribution of the time until a target state is first entered.</summary>
    /// <param name="initial">The chance of starting in each state.</param>
    /// <param name="target">Which states end the passage.</param>
    /// <param name="tolerance">The error to aim for.</param>
    /// <param name="cancellation">Stops the work.</param>
    public PassageTime PassageTo(double[] initial, bool[] target, double tolerance = 1e-9, CancellationToken cancellation = default) =>
        new(this, initial, target, Alone(tolerance, cancellation));

    /// <summary>Prepares for the distribution of the reward that is earned by any time.</summary>
    /// <param name="initial">The chance of starting in each state.</param>
    /// <param name="rates">The reward that each state earns in a unit of time, of either sign.</param>
    /// <param name="tolerance">The error to aim for.</param>
    /// <param name="cancellation">Stops the work.</param>
    public AccumulatedReward Accumulate(double[] initial, double[] rates, double tolerance = 1e-9, CancellationToken cancellation = default) =>
        new(this, initial, rates, Alone(tolerance, cancellation));

    internal EstimateVector LongRun(double[] initial, Accuracy accuracy)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(initial.Length, StateCount);
        return StateCount > 1 && Connectivity.IsSurelyIrreducible(Moves)
            ? new Block(Moves, null, RateError, accuracy).Stationary() ?? Absorption.Unknown(StateCount)
            : new Absorption(Moves, RateError, accuracy).LongRun(EstimateVector.Of(initial, RateError));
    }

    private static Accuracy Alone(double tolerance, CancellationToken cancellation) => new(tolerance, MarkovMethods.Catalog.NewPlanner(cancellation));
}
