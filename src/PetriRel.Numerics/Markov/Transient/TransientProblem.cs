using PetriRel.Numerics.Planning;

namespace PetriRel.Numerics.Markov.Transient;

/// <summary>A value in each state, none negative and not all 0.</summary>
internal sealed record Observed(double[] Weights, bool Relative, double Tolerance)
{
    public double Most { get; } = Weights.Max();

    /// <summary>The states from the first with a weight to the last.</summary>
    public Range Support { get; } = Array.FindIndex(Weights, weight => weight > 0)..(Array.FindLastIndex(Weights, weight => weight > 0) + 1);
}

/// <summary>A time, and whether the value at it is wanted or the average up to it.</summary>
internal readonly record struct Horizon(double Time, bool Averaged);

/// <summary>What the transient methods share: a chain whose states can all be reached, its start, and what is observed.</summary>
internal sealed class TransientProblem
{
    /// <summary>Below this, a value need not keep its digits.</summary>
    private const double LeastRelative = 1e-100;

    private readonly Lazy<RateMatrix> inflows;

    public TransientProblem(RateMatrix moves, double rateError, double[] initial, IReadOnlyList<Observed> observed, Accuracy accuracy)
    {
        (Moves, RateError, Initial, Observed, Accuracy) = (moves, rateError, initial, observed, accuracy);
        Outflows = moves.Outflows();

        // A little above the fastest state, so that the uniformized chain is aperiodic.
        Rate = 1.02 * Outflows.DefaultIfEmpty().Max();
        inflows = new(moves.Transposed);
    }

    public Workspace Workspace { get; } = new();

    public RateMatrix Moves { get; }

    public RateMatrix Inflows => inflows.Value;

    public double[] Outflows { get; }

    /// <summary>The rate of uniformization.</summary>
    public double Rate { get; }

    /// <summary>The tolerance at a horizon that stepping cannot reach. Rounding leaves no method much better, and trying is slow on a large chain.</summary>
    public double StiffTolerance => Math.Max(Accuracy.Tolerance, Moves.Count > 5000 ? 2e-9 : 1e-10);

    public double RateError { get; }

    public double[] Initial { get; }

    public IReadOnlyList<Observed> Observed { get; }

    public Accuracy Accuracy { get; }

    /// <summary>How far an expectation moves when each of many steps has its chances changed by a factor 1 ± error, and they still sum to 1.</summary>
    public static double PathError(double stepError, double steps, double value, double most) =>
        (steps * Drift.OfStep(stepError)).Relative(value / most) * Math.Max(value, 1e-300 * most);

    public Estimate[] AtStart()
    {
        var start = EstimateVector.Of(Initial, RateError);
        int certain = Array.IndexOf(Initial, 1.0);
        bool exact = certain >= 0 && Initial.Count(chance => chance > 0) == 1;
        return [.. Observed.Select(observed => exact ? Estimate.Exact(observed.Weights[certain]) : start.Dot(state => observed.Weights[state]))];
    }

    /// <summary>What the errors of the rates and of the start can do to a value.</summary>
    public double RateEffect(int part, double t, double value) => (RateError * value) + PathError(RateError, Rate * t, value, Observed[part].Most);

    /// <summary>The error that is allowed in a value. An average is held so that both it and the integral meet the tolerance.</summary>
    public double Allowed(int part, double value, Horizon horizon, double? tolerance = null) =>
        Math.Max(tolerance ?? Accuracy.Tolerance, Observed[part].Tolerance)
        * Math.Max(value, Observed[part].Relative ? LeastRelative : horizon.Averaged ? Math.Min(1, 1 / horizon.Time) : 1);

    public bool IsMet(Estimate[] values, Horizon horizon, double? tolerance = null) =>
        Enumerable.Range(0, values.Length).All(part => values[part].Error <= Allowed(part, values[part].Value, horizon, tolerance));
}
