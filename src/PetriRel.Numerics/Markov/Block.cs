using PetriRel.Numerics.Markov.Elimination;

namespace PetriRel.Numerics.Markov;

/// <summary>Values and their errors, in numbers that cannot overflow.</summary>
internal readonly record struct WideVector(Wide[] Values, Wide[] Errors)
{
    public static WideVector Zero(int count) => new(new Wide[count], new Wide[count]);

    /// <summary>Rounds to doubles. What underflows keeps an error, so that only a true 0 is exact; what overflows has an infinite one.</summary>
    public EstimateVector Narrow()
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

        return new(values, errors);
    }
}

/// <summary>A strongly connected set of states, with the choice between elimination and iteration for its equations.</summary>
/// <param name="moves">The rates within the set.</param>
/// <param name="exits">The rate at which each state leaves the set; null if it is closed.</param>
/// <param name="rateError">The relative error of both.</param>
/// <param name="accuracy">What to aim for.</param>
internal sealed class Block(RateMatrix moves, double[]? exits, double rateError, Accuracy accuracy)
{
    private const double MaxWork = 3e11, MaxFill = 1e8;

    private Factors? factors;

    /// <summary>How far the errors of the rates can move a solution, relatively, by the Markov chain tree theorem.</summary>
    private double RateEffect => double.Exp(2 * moves.Count * rateError) * 2 * moves.Count * rateError;

    /// <summary>The stationary distribution of a closed set; null if it is out of reach.</summary>
    public EstimateVector? Stationary()
    {
        if (!Eliminate(MaxWork))
        {
            return null;
        }

        var result = WideVector.Zero(moves.Count);
        factors!.Solve<Wide, WideArithmetic>(result.Values);
        Wide total = Wide.Sum(result.Values), error = factors.RelativeError + RateEffect;
        for (int state = 0; state < moves.Count; state++)
        {
            result.Values[state] /= total;
            result.Errors[state] = result.Values[state] * error;
        }

        return result.Narrow();
    }

    /// <summary>Turns the inflow to each state into the expected time in it; false if that is out of reach.</summary>
    public bool Solve(WideVector vector)
    {
        if (!Eliminate(MaxWork))
        {
            return false;
        }

        factors!.Solve<Wide, WideArithmetic>(vector.Values);
        factors.Solve<Wide, WideArithmetic>(vector.Errors);
        Wide error = factors.RelativeError + RateEffect, growth = 1 + error.Value;
        for (int state = 0; state < moves.Count; state++)
        {
            vector.Errors[state] = (vector.Errors[state] * growth) + (vector.Values[state] * error);
        }

        return true;
    }

    private bool Eliminate(double maxWork)
    {
        if (factors is null && moves.Transposed() is var inflows && MinimumDegree.Plan(moves, inflows, maxWork, MaxFill, accuracy.Cancellation) is { } plan)
        {
            factors = Factors.Of(moves, inflows, exits ?? new double[moves.Count], plan, MaxWork, accuracy.Cancellation);
        }

        return factors is not null;
    }
}
