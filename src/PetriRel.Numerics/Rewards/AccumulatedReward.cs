using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Rewards;

namespace PetriRel.Numerics.Markov;

/// <summary>
/// The distribution of the reward Y(t) that a chain has earned by a time. It has a step at r t for each reward rate r that can be
/// kept from the start, and no other. Work done for one question is kept for the others, so the longest horizon is best asked first.
/// An error is infinite where the question is out of reach.
/// </summary>
public sealed class AccumulatedReward
{
    private readonly MarkovChain chain;
    private readonly double[] initial, rates, levels;
    private readonly Accuracy accuracy;
    private readonly Dictionary<double, PassageTime> firstChanges = [];
    private readonly Plan<Exceedance> plan;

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
        plan = accuracy.Planner.Plan(new ExceedanceQuestion(chain, initial, rates, accuracy.Tolerance));
    }

    /// <summary>The methods used so far, as a phrase.</summary>
    public string Method => accuracy.Planner.Phrase;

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

        int step = Array.FindIndex(levels, level => Math.Abs((level * t) - x) <= Policy.SameInstant * Math.Abs(level * t));
        if (step < 0)
        {
            return x < levels[0] * t ? Estimate.Exact(0) : x > levels[^1] * t ? Estimate.Exact(1) : Complement(Exceeds(t, x));
        }

        if (step == 0 && !withStep)
        {
            return Estimate.Exact(0);
        }

        // Rounded up, so that the step lies at or below it.
        var atMost = step == levels.Length - 1 ? Estimate.Exact(1)
            : step == 0 ? Step(levels[0], t) : Complement(Exceeds(t, Math.BitIncrement(levels[step] * t)));
        return withStep || double.IsInfinity(atMost.Error) ? atMost : (atMost - Step(levels[step], t)).Within(0, 1);
    }

    private static Estimate Complement(Estimate chance) =>
        double.IsFinite(chance.Error) ? (Estimate.Exact(1) - chance).Within(0, 1) : new(0.5, double.PositiveInfinity, ErrorKind.Bound);

    /// <summary>The chance of earning at one rate all the time.</summary>
    private Estimate Step(double level, double t)
    {
        if (!firstChanges.TryGetValue(level, out var change))
        {
            firstChanges[level] = change = new(
                chain, initial, Array.ConvertAll(rates, rate => rate != level), accuracy with { Tolerance = accuracy.Tolerance / 4 });
        }

        return change.Survival(t);
    }

    // The first value is taken as it is: the whole chain would not do better than a part that is hardly ever left.
    private Estimate Exceeds(double t, double x) =>
        plan.BestOfEach((exceeds, _) => exceeds(t, x) is { } chance ? [chance] : null, (_, _) => 0)?[0] ?? Estimate.Unknown;
}
