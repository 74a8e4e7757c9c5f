namespace PetriRel.Numerics.Markov.Linear;

/// <summary>Values and their errors, in numbers that cannot overflow.</summary>
internal sealed record WideVector(Wide[] Values, Wide[] Errors)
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
