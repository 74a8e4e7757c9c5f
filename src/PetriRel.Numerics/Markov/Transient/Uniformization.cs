using PetriRel.Numerics.Planning;

namespace PetriRel.Numerics.Markov.Transient;

/// <summary>
/// Jensen's method. Only the observed values after each step are kept, so every time is a Poisson mixture of the same sequence.
/// No step subtracts, and the series runs until its tail is small beside the value, so tiny chances keep their digits.
/// </summary>
internal sealed class Uniformization
{
    private const int FirstSettlingCheck = 64;
    private const double MaxKeptValues = 5e7;

    private readonly TransientProblem problem;
    private readonly Lazy<UniformStep> step;
    private readonly List<double>[] history;
    private readonly Settling settling;
    private double[] current, spare;
    private int steps, nextCheck = FirstSettlingCheck;
    private Settled? settled;
    private (int Step, SteadyDecay Ratios)? decay;

    public Uniformization(TransientProblem problem)
    {
        this.problem = problem;
        step = new(() => new(problem.Inflows, problem.Outflows, problem.Rate));
        (current, spare) = ([.. problem.Initial], new double[problem.Initial.Length]);
        history = [.. problem.Observed.Select(_ => new List<double>())];
        settling = new(problem);
        Record();
    }

    private double StepWork => step.Value.Work + (history.Length * (10 + (current.Length / 4.0)));

    /// <summary>About how much work it takes to step all the way to a time.</summary>
    public double WorkFor(double t) => StepsFor(t) * history.Length > MaxKeptValues ? double.PositiveInfinity : StepsFor(t) * StepWork;

    /// <summary>Null if the time cannot be reached within some work in all, and the chain has not settled by then.</summary>
    public Estimate[]? Solve(Horizon horizon, double maxWork)
    {
        double mean = problem.Rate * horizon.Time, maxSteps = Math.Min(maxWork / StepWork, MaxKeptValues / history.Length);
        double needed = StepsFor(horizon.Time);
        while (true)
        {
            double tolerance = needed > maxSteps && current.Length > Policy.MostSquaredStates ? problem.StiffTolerance : problem.Accuracy.Tolerance;
            var beyond = decay is var (since, ratios) && Extrapolate(since, ratios.Beyond, horizon) is { } decayed && problem.IsMet(decayed, horizon, tolerance)
                ? decayed
                : settled is null ? null : Extrapolate(settled.Step, (part, steps, averaged) => settled.Beyond(part, steps, averaged), horizon);
            if (beyond is not null && problem.IsMet(beyond, horizon, tolerance))
            {
                return beyond;
            }

            if (needed <= Math.Max(steps, Math.Min(1.5 * nextCheck, maxSteps)))
            {
                return Mix(horizon, mean);
            }

            if (nextCheck > maxSteps || settled?.IsFinal == true && needed > maxSteps)
            {
                return beyond;
            }

            StepTo(nextCheck);
            nextCheck = steps + (steps / 4);
            double smallest = history.Select((values, part) => problem.Allowed(part, values[^1], horizon) / problem.Observed[part].Most).Min();
            decay = (steps - 1, new(problem, spare, current, steps - 1, step.Value.RelativeError, smallest / 100 / needed / current.Length));

            // The linear equations cost far more, and are left for what the ratios cannot give.
            if (!decay.Value.Ratios.Serves(needed, horizon.Averaged, tolerance))
            {
                settled = settling.Check(current, steps, Rounding(steps), (Math.Min(needed, maxSteps) - steps) * StepWork, needed > maxSteps) ?? settled;
            }
        }
    }

    private double StepsFor(double t) => (problem.Rate * t) + (7 * Math.Sqrt(problem.Rate * t)) + 10;

    private double Rounding(int count) => (1.01 * count * step.Value.RelativeError) + VectorMath.DotError;

    private double Underflow(int count) => UniformStep.Flushed * current.Length * count;

    private Estimate[] Mix(Horizon horizon, double mean)
    {
        for (double tail = problem.Accuracy.Tolerance * 1e-3; ;)
        {
            // The tail of an average is divided by the mean.
            var poisson = PoissonWeights.Of(mean, tail * Math.Min(1, mean));
            StepTo(poisson.Last);
            var result = new Estimate[history.Length];
            double wanted = tail;
            for (int part = 0; part < result.Length; part++)
            {
                var sum = default(CompensatedSum);
                for (int count = horizon.Averaged ? 0 : poisson.First; count <= poisson.Last; count++)
                {
                    sum.Add(history[part][count] * (horizon.Averaged ? poisson.Above(count) / mean : poisson[count]));
                }

                // Of an average, the counts above the last leave out E[N; N > last] / mean = P(N >= last).
                double value = sum.Value, most = problem.Observed[part].Most;
                double cut = most * (poisson.Tail + (horizon.Averaged ? poisson[poisson.Last] : 0));
                double rounding = value * (Rounding(poisson.Last) + poisson.RelativeError + (4 * Estimate.RoundingUnit));
                result[part] = new(value, cut + rounding + (most * Underflow(poisson.Last)) + problem.RateEffect(part, horizon.Time, value), ErrorKind.Bound);
                double allowed = problem.Allowed(part, value, horizon) / 8;
                wanted = cut <= allowed ? wanted : Math.Min(wanted, value > 0 ? tail * allowed / cut / 10 : tail * 1e-30);
            }

            if (wanted == tail || tail <= UniformStep.Flushed)
            {
                return result;
            }

            tail = Math.Max(wanted, UniformStep.Flushed);
        }
    }

    /// <summary>Null unless the time lies so far beyond the step at which the chain settled that the earlier ones hardly count.</summary>
    private Estimate[]? Extrapolate(int settledAt, Func<int, double, bool, Estimate?> beyond, Horizon horizon)
    {
        double mean = problem.Rate * horizon.Time, gap = mean - settledAt;
        if (gap < 8 * Math.Sqrt(mean))
        {
            return null;
        }

        // Chernoff's bound on the chance of fewer steps.
        double early = Math.Exp(settledAt - mean + (settledAt * Math.Log(mean / settledAt)));
        var result = new Estimate[history.Length];
        for (int part = 0; part < result.Length; part++)
        {
            if (beyond(part, mean, horizon.Averaged) is not { } value)
            {
                return null;
            }

            if (horizon.Averaged)
            {
                double head = VectorMath.Sum(System.Runtime.InteropServices.CollectionsMarshal.AsSpan(history[part])[..settledAt]) / mean;
                value += new Estimate(head, (head * Rounding(settledAt)) + problem.RateEffect(part, settledAt / problem.Rate, head), ErrorKind.Bound);
            }

            result[part] = value.Widened(problem.Observed[part].Most * ((4 * early) + Underflow(settledAt)));
        }

        return result;
    }

    private void StepTo(int count)
    {
        for (; steps < count; steps++)
        {
            problem.Accuracy.Cancellation.ThrowIfCancellationRequested();
            step.Value.Apply(current, spare);
            (current, spare) = (spare, current);
            Record();
        }
    }

    private void Record()
    {
        for (int part = 0; part < history.Length; part++)
        {
            history[part].Add(
                VectorMath.Dot(current.AsSpan(problem.Observed[part].Support), problem.Observed[part].Weights.AsSpan(problem.Observed[part].Support)));
        }
    }
}
