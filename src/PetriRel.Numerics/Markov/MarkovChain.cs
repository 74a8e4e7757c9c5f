using PetriRel.Numerics.Planning;

namespace PetriRel.Numerics.Markov;

/// <summary>
/// A Markov chain in continuous time, with the questions that can be asked of it. Each picks its own method, and gives errors
/// that hold; an error is infinite where the chain is out of reach. A chain in discrete time is one whose rates are its chances:
/// times then count visits.
/// </summary>
public sealed class MarkovChain
{
    /// <summary>Takes compressed rows as they are; they must not change afterwards.</summary>
    /// <param name="rowStart">Where each state's moves start, and where the last one's end.</param>
    /// <param name="targets">The state that each move leads to. A row may name a state twice, and may name itself.</param>
    /// <param name="rates">The rate of each move: positive and finite.</param>
    /// <param name="rateError">How far a rate, or a chance of starting in a state, may lie from its true value, relative to its size.</param>
    public MarkovChain(int[] rowStart, int[] targets, double[] rates, double rateError = 0)
        : this(new RateMatrix(rowStart, targets, rates), rateError)
    {
        ArgumentOutOfRangeException.ThrowIfZero(rowStart.Length);
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(targets.Length, rates.Length), rowStart[^1], nameof(targets));
        ArgumentOutOfRangeException.ThrowIfNegative(rateError);
        foreach (double rate in rates.AsSpan(0, rowStart[^1]))
        {
            if (!(rate is > 0 and <= double.MaxValue))
            {
                throw new ArgumentOutOfRangeException(nameof(rates), rate, "Every rate must be positive and finite.");
            }
        }
    }

    internal MarkovChain(RateMatrix moves, double rateError) => (Moves, RateError) = (moves, rateError);

    /// <summary>The number of states.</summary>
    public int StateCount => Moves.Count;

    internal RateMatrix Moves { get; }

    internal double RateError { get; }

    /// <summary>The fraction of time in each state in the long run, each to relative accuracy; a state that is left for good has exactly 0.</summary>
    /// <param name="initial">The chance of starting in each state, which matters where there are several closed classes.</param>
    /// <param name="tolerance">The relative error to aim for where the chain is too large to eliminate.</param>
    /// <param name="cancellation">Stops the work.</param>
    public EstimateVector LongRun(double[] initial, double tolerance = 1e-9, CancellationToken cancellation = default) => LongRunAbove(0, initial, tolerance, cancellation);

    /// <summary>The fraction of time in each state in the long run. A large chain is solved sooner if its rarest states need not keep all their digits.</summary>
    /// <param name="rare">Sets of states with less than about this chance may miss the tolerance. Their errors hold all the same.</param>
    /// <param name="initial">The chance of starting in each state, which matters where there are several closed classes.</param>
    /// <param name="tolerance">The relative error to aim for where the chain is too large to eliminate.</param>
    /// <param name="cancellation">Stops the work.</param>
    public EstimateVector LongRunAbove(double rare, double[] initial, double tolerance = 1e-9, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(initial.Length, StateCount);
        var accuracy = new Accuracy(tolerance, cancellation) { Rare = rare };
        return StateCount > 1 && Connectivity.IsSurelyIrreducible(Moves)
            ? new Block(Moves, null, RateError, accuracy).Stationary() ?? Absorption.Unknown(StateCount)
            : new Absorption(Moves, RateError, accuracy).LongRun(EstimateVector.Of(initial, RateError));
    }

    /// <summary>Prepares for expected times and chances until a stop state or a closed class is entered.</summary>
    /// <param name="stop">The states whose moves are ignored, if any.</param>
    /// <param name="tolerance">The relative error to aim for where the chain is too large to eliminate.</param>
    /// <param name="cancellation">Stops the work.</param>
    internal Absorption Until(bool[]? stop, double tolerance = 1e-9, CancellationToken cancellation = default) =>
        new(stop is null ? Moves : Moves.Stopped(stop), RateError, new(tolerance, cancellation));

    /// <summary>Prepares for the expected values of some quantities at any times.</summary>
    /// <param name="initial">The chance of starting in each state.</param>
    /// <param name="quantities">What to observe.</param>
    /// <param name="tolerance">The error to aim for.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Evolution Evolve(double[] initial, IReadOnlyList<Quantity> quantities, double tolerance = 1e-9, CancellationToken cancellation = default) =>
        new(this, initial, quantities, new(tolerance, cancellation));

    /// <summary>Prepares for the distribution of the time until a target state is first entered.</summary>
    /// <param name="initial">The chance of starting in each state.</param>
    /// <param name="target">Which states end the passage.</param>
    /// <param name="tolerance">The error to aim for.</param>
    /// <param name="cancellation">Stops the work.</param>
    public PassageTime PassageTo(double[] initial, bool[] target, double tolerance = 1e-9, CancellationToken cancellation = default) =>
        new(this, initial, target, new(tolerance, cancellation));

    /// <summary>Prepares for the distribution of the reward that is earned by any time.</summary>
    /// <param name="initial">The chance of starting in each state.</param>
    /// <param name="rates">The reward that each state earns in a unit of time, of either sign.</param>
    /// <param name="tolerance">The error to aim for.</param>
    /// <param name="cancellation">Stops the work.</param>
    public AccumulatedReward Accumulate(double[] initial, double[] rates, double tolerance = 1e-9, CancellationToken cancellation = default) =>
        new(this, initial, rates, new(tolerance, cancellation));

    internal EstimateVector LongRun(double[] initial, double rare, double tolerance, Planner planner) => LongRunAbove(rare, initial, tolerance, planner.Cancellation);

    internal Absorption Until(bool[]? stop, double tolerance, Planner planner) => Until(stop, tolerance, planner.Cancellation);

    internal Evolution Evolve(double[] initial, IReadOnlyList<Quantity> quantities, double tolerance, Planner planner) =>
        Evolve(initial, quantities, tolerance, planner.Cancellation);

    internal PassageTime PassageTo(double[] initial, bool[] target, double tolerance, Planner planner) => PassageTo(initial, target, tolerance, planner.Cancellation);

    internal AccumulatedReward Accumulate(double[] initial, double[] rates, double tolerance, Planner planner) =>
        Accumulate(initial, rates, tolerance, planner.Cancellation);

    internal static IEnumerable<int> Support(double[] vector) => Enumerable.Range(0, vector.Length).Where(state => vector[state] > 0);
}
