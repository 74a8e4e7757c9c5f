using PetriRel.Numerics.Markov.Elimination;
using PetriRel.Numerics.Markov.Iteration;

namespace PetriRel.Numerics.Markov;

/// <summary>Values and their errors, in numbers that cannot overflow.</summary>
internal readonly record struct WideVector(Wide[] Values, Wide[] Errors)
{
    public static WideVector Zero(int count) => new(new Wide[count], new Wide[count]);

    /// <summary>Rounds to doubles. What underflows keeps an error, so that only a true 0 is exact; what overflows has an infinite one.</summary>
    public EstimateVector Narrow(string method = "")
    {
        double[] values = new double[Values.Length], errors = new double[Values.Length];
        for (int state = 0; state < values.Length; state++)
        {
            values[state] = Math.Min(Values[state].Value, double.MaxValue);
            errors[state] = values[state] == double.MaxValue ? double.PositiveInfinity : Errors[state].Value;
            if (values[state] < 1e-290 && !(Values[state].IsZero && Errors[state].IsZero))
            {
                errors[state] += 1e-305;
            }
        }

        return new(values, errors) { Method = method };
    }
}

/// <summary>A strongly connected set of states, with the choice between elimination and iteration for its equations.</summary>
/// <param name="moves">The rates within the set.</param>
/// <param name="exits">The rate at which each state leaves the set; null if it is closed.</param>
/// <param name="rateError">The relative error of both.</param>
/// <param name="accuracy">What to aim for.</param>
internal sealed class Block(RateMatrix moves, double[]? exits, double rateError, Accuracy accuracy)
{
    public const string ByElimination = "elimination without subtraction";

    // Work is counted in multiplications for elimination, and in moves visited for iteration.
    private const double MaxWork = 3e11, MaxFill = 1e8, SmallWork = 1e9, IterationWork = 1e11, IterationSweeps = 4000;

    /// <summary>Beyond this, even finding an order of elimination is dearer than iteration, unless the chain is long and thin.</summary>
    private const int MovesWorthOrdering = 300_000;

    /// <summary>An inflow whose error is below this share of it is taken to have only a relative error.</summary>
    private const double SmallError = 1e-6;

    /// <summary>Iteration would not do much better than elimination with this little rounding.</summary>
    private const double SmallRounding = 2e-9;

    private Factors? factors;
    private double refusedWork;
    private bool iterationFailed;

    private double CheapWork => SmallWork + (3000.0 * moves.EdgeCount);

    /// <summary>How far the errors of the rates can move a solution, relatively, by the Markov chain tree theorem.</summary>
    public static double RateEffect(int states, double rateError) => double.Exp(2.0 * states * rateError) * 2 * states * rateError;

    /// <summary>The stationary distribution of a closed set; null if it is out of reach.</summary>
    public EstimateVector? Stationary()
    {
        // The bound on elimination's rounding grows with its fill, and may pass a tolerance that iteration can meet.
        bool eliminates = EliminatesCheaply() && factors!.RelativeError <= Math.Max(accuracy.Tolerance, Math.Max(SmallRounding, 4 * RateEffect(moves.Count, rateError + Estimate.RoundingUnit)));
        var iterated = eliminates ? null : Iterate(moves, rateError, accuracy);
        if ((iterated is not null && IsAccurate(iterated)) || !Eliminate(MaxWork))
        {
            return iterated;
        }

        var result = WideVector.Zero(moves.Count);
        factors!.Solve<Wide, WideArithmetic>(result.Values);
        Wide total = Wide.Sum(result.Values), error = factors.RelativeError + RateEffect(moves.Count, rateError);
        for (int state = 0; state < moves.Count; state++)
        {
            result.Values[state] /= total;
            result.Errors[state] = result.Values[state] * error;
        }

        return result.Narrow(ByElimination);
    }

    /// <summary>Turns the inflow to each state into the expected time in it; false if that is out of reach.</summary>
    public bool Solve(WideVector vector)
    {
        if (!EliminatesCheaply() && !iterationFailed && SolveByIteration(vector))
        {
            return true;
        }

        iterationFailed = true;
        if (!Eliminate(MaxWork))
        {
            return false;
        }

        factors!.Solve<Wide, WideArithmetic>(vector.Values);
        factors.Solve<Wide, WideArithmetic>(vector.Errors);
        Wide error = factors.RelativeError + RateEffect(moves.Count, rateError), growth = 1 + error.Value;
        for (int state = 0; state < moves.Count; state++)
        {
            vector.Errors[state] = (vector.Errors[state] * growth) + (vector.Values[state] * error);
        }

        return true;
    }

    private static EstimateVector? Iterate(RateMatrix closed, double rateError, Accuracy accuracy) =>
        StationaryIteration.Solve(closed, rateError, IterationWork + (IterationSweeps * closed.EdgeCount), accuracy);

    /// <summary>Elimination would not do much better than an error near the tolerance.</summary>
    private bool IsAccurate(EstimateVector chances) => chances.Sum().Error <= Math.Max(10 * accuracy.Tolerance, 2 * RateEffect(moves.Count, rateError + Estimate.RoundingUnit));

    private bool SolveByIteration(WideVector vector)
    {
        double share = 0;
        var loose = new Wide[moves.Count];
        for (int state = 0; state < moves.Count; state++)
        {
            double ratio = vector.Values[state].IsZero ? 1 : (vector.Errors[state] / vector.Values[state]).Value;
            (share, loose[state]) = ratio <= SmallError ? (Math.Max(share, ratio), default) : (share, vector.Errors[state]);
        }

        if (Times(vector.Values, accuracy.Tolerance / 4) is not { } times || Times(loose, 0.01) is not { } extra)
        {
            return false;
        }

        for (int state = 0; state < moves.Count; state++)
        {
            vector.Values[state] = times.Values[state];
            vector.Errors[state] = (times.Errors[state] * (1 + share)) + (times.Values[state] * share) + extra.Values[state] + extra.Errors[state];
        }

        return true;
    }

    /// <summary>Closes the set with a new first state, which takes every exit and starts again with the inflow. The times are then ratios of chances.</summary>
    private WideVector? Times(Wide[] inflow, double tolerance)
    {
        var (total, result) = (Wide.Sum(inflow), WideVector.Zero(moves.Count));
        if (total.IsZero)
        {
            return result;
        }

        double restart = moves.Outflow(0);
        int[] start = new int[moves.Count + 2];
        List<int> targets = new(moves.EdgeCount + (2 * moves.Count));
        List<double> rates = new(targets.Capacity);
        for (int state = 0; state < moves.Count; state++)
        {
            // Raising an inflow that would underflow changes no time by as much as the floor of its error.
            Add(state + 1, inflow[state].IsZero ? 0 : restart * Math.Max((inflow[state] / total).Value, 1e-280));
        }

        for (int state = 0; state < moves.Count; state++)
        {
            start[state + 1] = targets.Count;
            Add(0, exits![state]);
            for (int edge = moves.RowStart[state]; edge < moves.RowStart[state + 1]; edge++)
            {
                Add(moves.Targets[edge] + 1, moves.Rates[edge]);
            }
        }

        start[^1] = targets.Count;
        var chances = Iterate(new(start, [.. targets], rates.ToArray()), rateError + (2 * Estimate.RoundingUnit), accuracy with { Tolerance = tolerance, Rare = 0 });
        if (chances is null || !(chances[0].Error < chances[0].Value / 2))
        {
            return null;
        }

        for (int state = 0; state < moves.Count; state++)
        {
            var ratio = chances[state + 1] / chances[0];
            (result.Values[state], result.Errors[state]) = (total / restart * ratio.Value, total / restart * (ratio.Error + (4 * Estimate.RoundingUnit * ratio.Value)));
        }

        return result;

        void Add(int target, double rate)
        {
            if (rate > 0)
            {
                targets.Add(target);
                rates.Add(rate);
            }
        }
    }

    private bool EliminatesCheaply() => (moves.EdgeCount <= MovesWorthOrdering || IsThin()) && Eliminate(CheapWork);

    /// <summary>Whether moves stay so close in the numbering that elimination is cheap even in that order, or nearly so.</summary>
    private bool IsThin()
    {
        const int Sampled = 16, Reordering = 30;
        double work = 0;
        for (int state = 0; state < moves.Count; state += Sampled)
        {
            int reach = 0;
            for (int edge = moves.RowStart[state]; edge < moves.RowStart[state + 1]; edge++)
            {
                reach = Math.Max(reach, moves.Targets[edge] - state);
            }

            work += (double)Sampled * reach * reach;
        }

        return work <= Reordering * CheapWork;
    }

    private bool Eliminate(double maxWork)
    {
        if (factors is null && maxWork > refusedWork)
        {
            var inflows = moves.Transposed();
            var plan = MinimumDegree.Plan(moves, inflows, maxWork, MaxFill, accuracy.Cancellation);
            factors = plan is null ? null : Factors.Of(moves, inflows, exits ?? new double[moves.Count], plan, MaxWork, accuracy.Cancellation);
            refusedWork = maxWork;
        }

        return factors is not null;
    }
}
