namespace PetriRel.Numerics.Markov.Transient;

/// <summary>
/// Picks the method for each time. Uniformization serves while it is cheap, or once the chain has provably settled;
/// stiff chains over long horizons are squared if they are small, and take implicit steps if they are not.
/// </summary>
internal sealed class TransientSolver
{
    // Work is counted in moves visited; each takes about a nanosecond.
    private const double SmallWork = 2e6, MaxWork = 2e11;

    private readonly TransientProblem problem;
    private readonly IReadOnlyList<Quantity> quantities;

    // Each quantity is the difference of two observed parts that are not negative; -1 stands for a part that is 0 wherever the chain can go.
    private readonly (int Gain, int Loss)[] parts;
    private readonly Uniformization uniformization;
    private readonly Lazy<Squaring> squaring;
    private readonly Lazy<ImplicitSteps?> implicitSteps;
    private readonly SortedSet<string> methods = new(StringComparer.Ordinal);
    private (double Time, bool Accumulated, Estimate[] Values)? last;
    private double implicitWorkDone;

    public TransientSolver(MarkovChain chain, double[] initial, IReadOnlyList<Quantity> quantities, Accuracy accuracy)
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

        this.quantities = quantities;
        parts = [.. quantities.Select(quantity => (Part(quantity, 1), Part(quantity, -1)))];
        problem = new(moves, chain.RateError, Array.ConvertAll(reached, state => initial[state]), observed, accuracy);
        uniformization = new(problem);
        squaring = new(() => new(problem));
        implicitSteps = new(() => ImplicitSteps.For(problem));
    }

    public double StepRate => problem.Rate;

    public IEnumerable<string> Methods => methods;

    /// <summary>Each quantity's expected value at a time, or its integral up to it.</summary>
    public Estimate[] Answer(double t, bool accumulated)
    {
        if (last is not { } known || known.Time != t || known.Accumulated != accumulated)
        {
            var means = t == 0 || problem.Rate == 0 || problem.Observed.Count == 0 ? problem.AtStart() : Choose(new(t, accumulated));
            Estimate Part(int part) => part < 0 || (accumulated && t == 0) ? Estimate.Exact(0) : means[part] * Estimate.Exact(accumulated ? t : 1);
            last = known = (t, accumulated, [.. quantities.Select((_, index) => Part(parts[index].Gain) - Part(parts[index].Loss))]);
        }

        return known.Values;
    }

    private Estimate[] Choose(Horizon horizon)
    {
        Estimate[] best = [.. problem.Observed.Select(observed => new Estimate(observed.Most / 2, double.PositiveInfinity, ErrorKind.Bound))];
        bool Settles(Estimate[]? found, string method)
        {
            for (int part = 0; part < found?.Length; part++)
            {
                if (found[part].Error < best[part].Error)
                {
                    best[part] = found[part].Within(0, problem.Observed[part].Most);
                    methods.Add(method);
                }
            }

            return problem.IsMet(best, horizon);
        }

        // Stepping goes on for as long as the other method would take; if that cannot reach the time, only in the hope that the chain settles.
        double needed = uniformization.WorkFor(horizon.Time);
        bool Steps(double work) => Settles(uniformization.Solve(horizon, needed <= work ? MaxWork : work / 4), "uniformization");

        bool small = problem.Moves.Count <= Squaring.MaxStates;
        if (Steps(small ? Math.Max(SmallWork, Squaring.WorkFor(problem, horizon.Time)) : 2e9 + (1000.0 * problem.Moves.EdgeCount))
            || (small && Settles(squaring.Value.Solve(horizon), "squaring")))
        {
            return best;
        }

        bool IsClose() => problem.IsMet(best, horizon, problem.StiffTolerance);
        if (IsClose())
        {
            return best;
        }

        if (implicitSteps.Value is { } stiff)
        {
            implicitWorkDone += stiff.Work;
            if (Steps(implicitWorkDone) || IsClose() || Settles(stiff.Solve(horizon), "extrapolated implicit steps") || IsClose())
            {
                return best;
            }
        }

        Steps(small ? MaxWork / 100 : needed <= MaxWork ? MaxWork : MaxWork / 2);
        return best;
    }
}
