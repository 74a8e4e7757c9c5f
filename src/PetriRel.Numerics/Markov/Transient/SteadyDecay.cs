namespace PetriRel.Numerics.Markov.Transient;

/// <summary>
/// If one step multiplies the chance of each state that can be left by between a and b, so does every later step (Collatz and Wielandt).
/// Once a and b are close, that gives all later values without any equations. The gap between them compounds, which limits the horizon.
/// </summary>
internal sealed class SteadyDecay
{
    private const double Unit = Estimate.RoundingUnit;

    private readonly TransientProblem problem;
    private readonly int step;
    private readonly double least = double.PositiveInfinity, most, stray, stepError, ratioError;

    // For each part: what lies in the states that are never left, what lies in the others, and what a step adds to the first.
    private readonly (double Kept, double Fading, double Gain)[] parts;

    /// <param name="problem">The chain.</param>
    /// <param name="before">The chances after some steps.</param>
    /// <param name="after">Those after one more.</param>
    /// <param name="step">The first of those numbers.</param>
    /// <param name="stepError">The relative rounding error of a step.</param>
    /// <param name="negligible">A chance whose ratio does not matter.</param>
    public SteadyDecay(TransientProblem problem, double[] before, double[] after, int step, double stepError, double negligible)
    {
        (this.problem, this.step, this.stepError) = (problem, step, stepError);
        double[] kept = new double[before.Length], fading = new double[before.Length], gains = new double[before.Length];
        var inflows = problem.Inflows;
        for (int state = 0; state < before.Length; state++)
        {
            if (problem.Outflows[state] == 0)
            {
                var gain = default(CompensatedSum);
                for (int edge = inflows.RowStart[state]; edge < inflows.RowStart[state + 1]; edge++)
                {
                    gain.Add(inflows.Rates[edge] * before[inflows.Targets[edge]]);
                }

                (kept[state], gains[state]) = (before[state], gain.Value / problem.Rate);
            }
            else if ((fading[state] = before[state]) + after[state] <= Math.Max(negligible, 1e-250))
            {
                stray += (2 * (before[state] + after[state])) + UniformStep.Flushed;
            }
            else
            {
                (least, most) = (Math.Min(least, after[state] / before[state]), Math.Max(most, after[state] / before[state]));
                ratioError = Math.Max(ratioError, UniformStep.ErrorOfRow(inflows.RowStart[state + 1] - inflows.RowStart[state]) + (2 * Unit));
            }
        }

        (least, most) = most == 0 ? (0.5, 0.5) : (least * (1 - ratioError), most * (1 + ratioError));
        parts =
            [.. problem.Observed.Select(own => (VectorMath.Dot(kept, own.Weights), VectorMath.Dot(fading, own.Weights), VectorMath.Dot(gains, own.Weights)))];
    }

    /// <summary>Whether further steps can bring it within the tolerance: rounding allows the horizon, and all states that can be left fade alike.</summary>
    public bool Serves(double steps, bool averaged, double tolerance) => 1.5 * steps * ratioError < tolerance
        && !(averaged && parts.Any(part => part.Gain > 0))
        && problem.Workspace.Get(() => StrongComponents.Find(problem.Moves.RowStart, problem.Moves.Targets, problem.Accuracy.Cancellation)) is var components
        && Enumerable.Range(0, components.Count).Count(own => components.Members(own).Length > 1) <= 1;

    /// <summary>The Poisson mixture of the steps from here on, or for an average their share of it; null while the ratios are far apart.</summary>
    public Estimate? Beyond(int part, double meanSteps, bool averaged)
    {
        var (kept, fading, gain) = parts[part];
        if (!((most - 1) * meanSteps < 0.1 && least >= 0.5 && most >= least) || (averaged && gain > 0))
        {
            return null;
        }

        // With N steps in all, these are the means of r^(N − step), and of the sum of the powers below it.
        double At(double ratio)
        {
            double decay = 1 - ratio, exponent = (decay * meanSteps) - (step * Tails.HazardAt(decay));
            double sum = decay == 0 ? meanSteps - step : Tails.ChanceAt(exponent) / decay;
            return averaged ? ((kept * (meanSteps - step)) + (fading * sum)) / meanSteps : kept + (fading * Math.Exp(-exponent)) + (gain * sum);
        }

        var (low, high) = (At(least), At(most));
        double rounding = (1.01 * step * stepError) + (2 * VectorMath.DotError)
            + (8 * Unit * meanSteps / (meanSteps - step) * (1 + Math.Min(800, Math.Abs(1 - least) * meanSteps)));
        double error = ((high - low) / 2) + (rounding * high) + (2 * meanSteps * stray * problem.Observed[part].Most);
        return new((low + high) / 2, error + problem.RateEffect(part, meanSteps / problem.Rate, high), ErrorKind.Bound);
    }
}
