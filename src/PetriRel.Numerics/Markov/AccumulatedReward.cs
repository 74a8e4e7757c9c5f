using PetriRel.Numerics.Markov.Rewards;

namespace PetriRel.Numerics.Markov;

/// <summary>
/// The distribution of the reward Y(t) that a chain has earned by a time. It has a step at r t for each reward rate r that can be
/// kept from the start, and no other. Work done for one question is kept for the others, so the longest horizon is best asked first.
/// An error is infinite where the question is out of reach.
/// </summary>
public sealed class AccumulatedReward
{
    /// <summary>An amount this close to a step, relatively, lies on it: 0.1 × 3 must land on 0.3.</summary>
    private const double OnStep = 1e-14;

    private readonly MarkovChain chain;
    private readonly double[] initial, rates, levels;
    private readonly Accuracy accuracy;
    private readonly Dictionary<double, PassageTime> firstChanges = [];
    private readonly SortedSet<string> methods = new(StringComparer.Ordinal);
    private (double Horizon, Func<double, double, Estimate> Exceeds, double Escaped)? prepared;

    internal AccumulatedReward(MarkovChain chain, double[] initial, double[] rates, Accuracy accuracy)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(initial.Length, chain.StateCount);
        ArgumentOutOfRangeException.ThrowIfNotEqual(rates.Length, chain.StateCount);
        if (!Array.TrueForAll(rates, double.IsFinite))
        {
            throw new ArgumentOutOfRangeException(nameof(rates), "Every reward rate must be finite.");
        }

        (this.chain, this.initial, this.rates, this.accuracy) = (chain, initial, rates, accuracy);
        levels = [.. chain.Moves.Reach(MarkovChain.Support(initial)).Select(state => rates[state]).Distinct().Order()];
    }

    /// <summary>The methods used so far, as a phrase.</summary>
    public string Method => methods.Count == 0 ? "uniformization" : string.Join(" and ", methods);

    /// <summary>P(Y(t) ≤ x).</summary>
    public Estimate AtMost(double t, double x) => Cdf(t, x, withStep: true);

    /// <summary>P(Y(t) &lt; x).</summary>
    public Estimate Below(double t, double x) => Cdf(t, x, withStep: false);

    private Estimate Cdf(double t, double x, bool withStep)
    {
        if (!(t is >= 0 and <= double.MaxValue) || double.IsNaN(x))
        {
            throw new ArgumentOutOfRangeException(nameof(t), t, "A time must be finite and not negative, and an amount must be a number.");
        }

        if (t == 0)
        {
            return Estimate.Exact(x > 0 || (x == 0 && withStep) ? 1 : 0);
        }

        int step = Array.FindIndex(levels, level => Math.Abs((level * t) - x) <= OnStep * Math.Abs(level * t));
        if (step < 0)
        {
            return x < levels[0] * t ? Estimate.Exact(0) : x > levels[^1] * t ? Estimate.Exact(1) : Complement(Exceeds(t, x));
        }

        if (step == 0 && !withStep)
        {
            return Estimate.Exact(0);
        }

        // Rounded up, so that the step lies at or below it.
        var atMost = step == levels.Length - 1 ? Estimate.Exact(1) : step == 0 ? Step(levels[0], t) : Complement(Exceeds(t, Math.BitIncrement(levels[step] * t)));
        return withStep || double.IsInfinity(atMost.Error) ? atMost : (atMost - Step(levels[step], t)).Within(0, 1);
    }

    private static Estimate Complement(Estimate chance) =>
        double.IsFinite(chance.Error) ? (Estimate.Exact(1) - chance).Within(0, 1) : new(0.5, double.PositiveInfinity, ErrorKind.Bound);

    /// <summary>The chance of earning at one rate all the time.</summary>
    private Estimate Step(double level, double t)
    {
        if (!firstChanges.TryGetValue(level, out var change))
        {
            firstChanges[level] = change = chain.PassageTo(initial, Array.ConvertAll(rates, rate => rate != level), accuracy.Tolerance / 4, accuracy.Cancellation);
        }

        return change.Survival(t);
    }

    private Estimate Exceeds(double t, double x)
    {
        if (prepared is not { } known || known.Horizon < t)
        {
            prepared = known = Prepare(Math.Max(t, 2 * prepared?.Horizon ?? 0));
        }

        return known.Exceeds(t, x).Widened(known.Escaped);
    }

    /// <summary>Leaves out the states that are unlikely to be seen within a horizon.</summary>
    private (double, Func<double, double, Estimate>, double) Prepare(double horizon)
    {
        foreach (var part in LikelyStates.Parts(chain, initial, [], accuracy with { Tolerance = 0.1 }))
        {
            if (part.EscapeBy(horizon, accuracy.Tolerance / 8) is { } escaped)
            {
                double[] partRates = part.Select(rates);
                partRates[^1] = partRates[0];
                return (horizon, MethodFor(part.Chain, part.Initial, partRates), escaped);
            }
        }

        return (double.PositiveInfinity, MethodFor(chain, initial, rates), 0);
    }

    private Func<double, double, Estimate> MethodFor(MarkovChain used, double[] start, double[] usedRates)
    {
        var (moves, reached) = used.Moves.ReachedFrom(start);
        var problem = new RewardProblem(
            moves,
            used.RateError,
            Array.ConvertAll(reached, state => start[state]),
            Array.ConvertAll(reached, state => usedRates[state]),
            accuracy with { Tolerance = accuracy.Tolerance / 2 });
        Func<double, double, Estimate> exceeds = problem.Levels.Length > 2 ? new ManyRates(problem, methods).Exceeds : new TwoRates(problem, methods).Exceeds;
        return (t, x) => Math.FusedMultiplyAdd(problem.Levels[^1], t, -x) <= 0 ? Estimate.Exact(0)
            : Math.FusedMultiplyAdd(problem.Levels[0], t, -x) >= 0 ? Estimate.Exact(1)
            : exceeds(t, x);
    }
}
