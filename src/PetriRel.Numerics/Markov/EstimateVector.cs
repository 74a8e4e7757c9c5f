namespace PetriRel.Numerics.Markov;

/// <summary>One number for each state, none of them negative, each with its error.</summary>
public sealed class EstimateVector
{
    private readonly double[] values;
    private readonly double[] errors;

    /// <summary>Takes the arrays as they are; they must not change afterwards.</summary>
    public EstimateVector(double[] values, double[] errors, ErrorKind kind = ErrorKind.Bound)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(errors.Length, values.Length);
        (this.values, this.errors, Kind) = (values, errors, kind);
    }

    /// <summary>The number of states.</summary>
    public int Count => values.Length;

    /// <summary>The values.</summary>
    public ReadOnlySpan<double> Values => values;

    /// <summary>Their errors, which are infinite where no value could be found.</summary>
    public ReadOnlySpan<double> Errors => errors;

    /// <summary>What the errors rest on.</summary>
    public ErrorKind Kind { get; }

    /// <summary>One state's number.</summary>
    public Estimate this[int state] => new(values[state], errors[state], Kind);

    /// <summary>Values that share one relative error.</summary>
    public static EstimateVector Of(double[] values, double relativeError = 0) => new(values, Array.ConvertAll(values, value => value * relativeError));

    /// <summary>The sum over all states.</summary>
    public Estimate Sum() => Dot(_ => 1);

    /// <summary>The sum of each state's number times a weight of either sign.</summary>
    public Estimate Dot(Func<int, double> weightOf)
    {
        var sum = default(CompensatedSum);
        double error = 0;
        for (int state = 0; state < values.Length; state++)
        {
            if ((values[state] != 0 || errors[state] != 0) && weightOf(state) is var weight and not 0)
            {
                sum.Add(weight * values[state]);
                error += (Math.Abs(weight) * (errors[state] + (4 * Estimate.RoundingUnit * values[state]))) + double.Epsilon;
            }
        }

        return new(sum.Value, error * (1 + (values.Length * Estimate.RoundingUnit)), Kind);
    }
}
