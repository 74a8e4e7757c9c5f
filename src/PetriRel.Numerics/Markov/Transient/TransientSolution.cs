using PetriRel.Numerics.Planning;

namespace PetriRel.Numerics.Markov.Transient;

/// <summary>What is observed in a chain at one horizon: a mean for each observed part.</summary>
internal sealed record TransientPoint(TransientProblem Problem, Horizon Horizon) : IQuestion<Estimate[]>
{
    public bool IsSmall => Problem.Moves.Count <= Policy.MostSquaredStates;

    /// <summary>The cost of the first method that does not step: squaring, or ordering an elimination.</summary>
    public double CostWithoutSteps => Math.Min(
        IsSmall ? Math.Max(2e6, Squaring.WorkFor(Problem, Horizon.Time)) : Policy.StepsBeforeOrdering(Problem.Moves.EdgeCount), Policy.MostCost);

    /// <summary>The slack of the offers for stiff chains, whose rounding keeps them from a tight tolerance.</summary>
    public double StiffSlack => Problem.StiffTolerance / Problem.Accuracy.Tolerance;
}

/// <summary>Some quantities of a chain over time. Each is the difference of two parts that are not negative, which the methods observe.</summary>
internal sealed class TransientSolution
{
    private readonly TransientProblem problem;

    // The numbers of each quantity's two parts; -1 for a part that is 0 wherever the chain can go.
    private readonly (int Gain, int Loss)[] parts;
    private (double Time, bool Accumulated, Estimate[] Values)? last;

    public TransientSolution(MarkovChain chain, double[] initial, IReadOnlyList<Quantity> quantities, Accuracy accuracy)
    {
        var (moves, reached) = chain.Moves.ReachedFrom(initial);
        List<Observed> observed = [];
        int Part(Quantity quantity, int sign)
        {
            if (!Array.Exists(reached, state => sign * quantity.Weights[state] > 0))
            {
                return -1;
            }

            observed.Add(new(Array.ConvertAll(reached, state => Math.Max(0, sign * quantity.Weights[state])), quantity.Relative, quantity.Tolerance));
            return observed.Count - 1;
        }

        parts = [.. quantities.Select(quantity => (Part(quantity, 1), Part(quantity, -1)))];
        problem = new(moves, chain.RateError, Array.ConvertAll(reached, state => initial[state]), observed, accuracy);
    }

    public double StepRate => problem.Rate;

    /// <summary>Each quantity's expected value at a time, or its integral up to it.</summary>
    public Estimate[] Answer(double t, bool accumulated)
    {
        if (last is not { } known || known.Time != t || known.Accumulated != accumulated)
        {
            var means = t == 0 || problem.Rate == 0 || problem.Observed.Count == 0 ? problem.AtStart() : Means(new(t, accumulated));
            Estimate Part(int part) => part < 0 || (accumulated && t == 0) ? Estimate.Exact(0) : means[part] * Estimate.Exact(accumulated ? t : 1);
            last = known = (t, accumulated, Array.ConvertAll(parts, own => Part(own.Gain) - Part(own.Loss)));
        }

        return known.Values;
    }

    private Estimate[] Means(Horizon horizon)
    {
        var found = problem.Accuracy.Planner.Plan(new TransientPoint(problem, horizon)).BestOfEach(
            (means, _) => means, (part, mean) => Tolerance.Shortfall(mean, problem.Allowed(part, mean.Value, horizon)));
        return [.. problem.Observed.Select((observed, part) => found?[part] is { HasValue: true } mean
            ? mean.Within(0, observed.Most)
            : new(observed.Most / 2, double.PositiveInfinity, ErrorKind.Bound))];
    }
}
