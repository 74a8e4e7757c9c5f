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
        (this.values, this.errors, Kind, Count) = (values, errors, kind, values.Length);
    }

    /// <summary>Takes the first entries of longer arrays.</summary>
    internal EstimateVector(double[] values, double[] errors, int count) => (this.values, this.errors, Count) = (values, errors, count);

    /// <summary>The number of states.</summary>
    public int Count { get; }

    /// <summary>The values.</summary>
    public ReadOnlySpan<double> Values => values.AsSpan(0, Count);

    /// <summary>Their errors, which are infinite where no value could be found.</summary>
    public ReadOnlySpan<double> Errors => errors.AsSpan(0, Count);

    /// <summary>What the errors rest on.</summary>
    public ErrorKind Kind { get; }

    /// <summary>For a chain's long run, a phrase that names the method; otherwise empty.</summary>
    public string Method { get; internal init; } = "";

    /// <summary>One state's number.</summary>
    public Estimate this[int state] => new(Values[state], errors[state], Kind);

    /// <summary>Values that share one relative error.</summary>
    public static EstimateVector Of(double[] values, double relativeError = 0) => new(values, Array.ConvertAll(values, value => value * relativeError));

    /// <summary>The sum over all states.</summary>
    public Estimate Sum() => Dot(_ => 1);

    /// <summary>The sum of each state's number times a weight of either sign.</summary>
    public Estimate Dot(Func<int, double> weightOf)
    {
        var sum = default(CompensatedSum);
        double error = 0;
        for (int state = 0; state < Count; state++)
        {
            if ((values[state] != 0 || errors[state] != 0) && weightOf(state) is var weight and not 0)
            {
                sum.Add(weight * values[state]);
                error += (Math.Abs(weight) * (errors[state] + (4 * Estimate.RoundingUnit * values[state]))) + double.Epsilon;
            }
        }

        return new(sum.Value, error * (1 + (Count * Estimate.RoundingUnit)), Kind);
    }
}
