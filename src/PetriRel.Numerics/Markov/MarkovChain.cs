namespace PetriRel.Numerics.Markov;

/// <summary>
/// A Markov chain in continuous time, with the questions that can be asked of it. Each picks its own method, and gives errors
/// that hold; an error is infinite where the chain is out of reach. A chain in discrete time is one whose rates are its chances:
/// times then count visits.
/// </summary>
public sealed partial class MarkovChain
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

    internal static IEnumerable<int> Support(double[] vector) => Enumerable.Range(0, vector.Length).Where(state => vector[state] > 0);
}
