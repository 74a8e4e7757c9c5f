using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Markov.Transient;
using PetriRel.Numerics.Planning;

namespace PetriRel.Numerics.Rewards;

/// <summary>What the methods for accumulated reward share: a chain whose states can all be reached, its start, and each state's reward rate.</summary>
internal sealed record RewardProblem(RateMatrix Moves, double RateError, double[] Initial, double[] Rates, Accuracy Accuracy)
{
    /// <summary>The most work for one question, in multiplications; vector instructions do several in a nanosecond.</summary>
    public const double MaxWork = 1e11;

    /// <summary>The most numbers that a method may keep.</summary>
    public const double MaxKept = 4e7;

    public Workspace Workspace { get; } = new();

    /// <summary>The distinct reward rates, in rising order.</summary>
    public double[] Levels { get; } = [.. Rates.Distinct().Order()];

    public double[] Outflows { get; } = Moves.Outflows();

    /// <summary>For each state, a bound on the relative rounding error of its chance or value in one uniformized step, forward or back.</summary>
    public double[] StepErrors { get; } = Array.ConvertAll(Degrees(Moves), degree => (degree + 8) * Estimate.RoundingUnit);

    /// <summary>What the errors of the rates, of the start and of the amount can do to a chance over some steps.</summary>
    public double RateEffect(double steps) => RateError + TransientProblem.PathError(RateError + (8 * Estimate.RoundingUnit), steps, 1, 1);

    public PoissonWeights Poisson(double mean) => PoissonWeights.Of(mean, Accuracy.Tolerance / 64);

    private static int[] Degrees(RateMatrix moves)
    {
        int[] degrees = [.. Enumerable.Range(0, moves.Count).Select(state => moves.RowStart[state + 1] - moves.RowStart[state])];
        foreach (int target in moves.Targets.AsSpan(0, moves.EdgeCount))
        {
            degrees[target]++;
        }

        return degrees;
    }
}
