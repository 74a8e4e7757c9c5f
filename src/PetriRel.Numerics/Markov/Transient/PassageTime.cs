using PetriRel.Numerics.Markov.Linear;

namespace PetriRel.Numerics.Markov;

/// <summary>The time until a chain first enters a set of states. It may be 0, and it may be infinite.</summary>
public sealed class PassageTime
{
    // The states on the way, then one for the whole target, then one for all from which it cannot be reached.
    private readonly MarkovChain lumped;
    private readonly double[] start;
    private readonly int arrived, lost;
    private readonly bool mayArrive, mayBeLost;
    private readonly Lazy<Absorption> absorption;
    private readonly Lazy<Journey> journey;
    private readonly Lazy<Evolution> evolution;

    internal PassageTime(MarkovChain chain, double[] initial, bool[] target, Accuracy accuracy)
    {
        var reached = chain.Moves.Reach(MarkovChain.Support(initial), target);
        bool[] hopeful = Hopeful(chain.Moves, reached, target, accuracy.Cancellation);
        int[] onTheWay = [.. reached.Where(state => hopeful[state] && !target[state])];
        (arrived, lost) = (onTheWay.Length, onTheWay.Length + 1);
        (mayArrive, mayBeLost) = (reached.Exists(state => target[state]), reached.Exists(state => !hopeful[state]));

        int[] numberOf = Array.ConvertAll(target, isTarget => isTarget ? arrived : lost);
        for (int number = 0; number < onTheWay.Length; number++)
        {
            numberOf[onTheWay[number]] = number;
        }

        start = new double[lost + 1];
        reached.ForEach(state => start[numberOf[state]] += initial[state]);
        var moves = chain.Moves.Renumbered(onTheWay, numberOf, start.Length);
        lumped = new(moves, chain.RateError + ((MarkovChain.Support(initial).Count() - 1) * Estimate.RoundingUnit));
        absorption = new(() => new(moves, lumped.RateError, accuracy));
        journey = new(() => absorption.Value.From(EstimateVector.Of(start, lumped.RateError)));
        Quantity Chance(bool ofArrival) => new([.. start.Select((_, state) => (state == arrived) == ofArrival ? 1.0 : 0)], Relative: ofArrival);
        evolution = new(() => new(lumped, start, [Chance(ofArrival: true), Chance(ofArrival: false)], accuracy));
    }

    /// <summary>The chance that the target is ever entered; exact where it is 0 or 1.</summary>
    public Estimate Probability => !mayBeLost ? Estimate.Exact(1) : !mayArrive ? Estimate.Exact(0) : journey.Value.Arrival[arrived].Within(0, 1);

    /// <summary>The mean; infinite if the target may never be entered.</summary>
    public Estimate Mean => Moment(1);

    /// <summary>The methods that <see cref="Cdf"/> and <see cref="Survival"/> have used so far, as a phrase.</summary>
    public string Method => evolution.IsValueCreated ? evolution.Value.Method : "";

    /// <summary>E[T^order]; infinite if the target may never be entered.</summary>
    public Estimate Moment(int order)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(order, 1);
        if (mayBeLost)
        {
            return Estimate.Exact(double.PositiveInfinity);
        }

        var (time, factorial) = (journey.Value.Time, 1.0);
        for (int power = 2; power <= order; power++)
        {
            (time, factorial) = (absorption.Value.From(time).Time, factorial * power);
        }

        return time.Sum() * Estimate.Exact(factorial);
    }

    /// <summary>P(T ≤ t), to relative accuracy.</summary>
    public Estimate Cdf(double t) => evolution.Value.At(t)[0].Within(0, 1);

    /// <summary>P(T &gt; t).</summary>
    public Estimate Survival(double t) => evolution.Value.At(t)[1].Within(0, 1);

    /// <summary>The reached states from which the target can be entered.</summary>
    private static bool[] Hopeful(RateMatrix moves, List<int> reached, bool[] target, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        bool[] idle = new bool[moves.Count], hopeful = new bool[moves.Count];
        Array.Fill(idle, true);
        reached.ForEach(state => idle[state] = target[state]);
        moves.Stopped(idle).Transposed().Reach(reached.Where(state => target[state])).ForEach(state => hopeful[state] = true);
        return hopeful;
    }
}
