using System.Runtime.CompilerServices;
using PetriRel.Numerics.Markov;

namespace PetriRel.Numerics.Rewards;

/// <summary>
/// Sericola, "Occupation times in Markov processes" (2000). Between two neighbouring reward rates, the chance of exceeding an amount
/// after n uniformized steps is a Bernstein polynomial of degree n. Its coefficients b(n, k) follow from those for n - 1 by
/// convex combinations, so rounding errors only add up.
/// </summary>
internal sealed class ManyRates(RewardProblem problem)
{
    // Added to every coefficient, since subnormal numbers are slow.
    private const double Floor = 1e-200;

    private readonly double stepRate = problem.Outflows.Max();

    // A state that is never left only copies its values.
    private readonly double stepError = problem.StepErrors.Where((_, state) => problem.Outflows[state] > 0).DefaultIfEmpty().Max();
    private readonly int gaps = problem.Levels.Length - 1;

    // For each number of steps from firstKept on: the coefficients of every gap, averaged over the start.
    private readonly List<double[]> kept = [];
    private int firstKept, steps = -1;

    // For each state: b(steps, k) for k from 0 to steps, gap after gap.
    private double[] current = [], spare = [];

    /// <summary>P(Y(t) &gt; x) for an amount strictly between the least and the most; null if that would take too long.</summary>
    public Estimate? Exceeds(double t, double x)
    {
        double most = (stepRate * t) + (8 * Math.Sqrt(stepRate * t)) + 20, levels = gaps * most;
        if (levels * most / 2 * (problem.Moves.EdgeCount + (12.0 * problem.Moves.Count)) > RewardProblem.MaxWork
            || levels * (problem.Moves.Count + (16 * Math.Sqrt(most))) > 2 * RewardProblem.MaxKept)
        {
            return null;
        }

        int gap = Array.FindLastIndex(problem.Levels, level => Math.FusedMultiplyAdd(-level, t, x) >= 0);
        double low = problem.Levels[gap], high = problem.Levels[gap + 1];

        // A Poisson count split by a binomial one is two independent Poisson counts.
        var below = problem.Poisson(stepRate * Math.FusedMultiplyAdd(-low, t, x) / (high - low));
        var above = problem.Poisson(stepRate * Math.FusedMultiplyAdd(high, t, -x) / (high - low));
        Cover(below.First + above.First, below.Last + above.Last);
        var sum = default(CompensatedSum);
        for (int k = below.First; k <= below.Last; k++)
        {
            for (int n = k + above.First; n <= k + above.Last; n++)
            {
                sum.Add(below[k] * above[n - k] * kept[n - firstKept][(gap * (n + 1)) + k]);
            }
        }

        // Within a step, rounding dies away along k by the factor that links neighbours, so it adds up over at most all k.
        double spacing = problem.Levels.Zip(problem.Levels.Skip(1), (a, b) => b - a).Min();
        double chain = gaps * Math.Min(below.Last + above.Last + 1, (problem.Levels[^1] - problem.Levels[0]) / spacing);
        double rounding = ((below.Last + above.Last + 1) * (stepError + (8 * chain * Estimate.RoundingUnit))) + (problem.Moves.Count * Estimate.RoundingUnit);
        return new(
            sum.Value, below.Tail + above.Tail + below.RelativeError + above.RelativeError + rounding + problem.RateEffect(stepRate * t), ErrorKind.Bound);
    }

    private void Cover(int first, int last)
    {
        if (first < firstKept)
        {
            (steps, firstKept) = (-1, 0);
            kept.Clear();
        }

        if (gaps * 0.5 * last * last > RewardProblem.MaxKept)
        {
            kept.RemoveRange(0, Math.Min(kept.Count, first - firstKept));
            firstKept = first;
        }

        int size = problem.Moves.Count * gaps * (last + 1);
        if (size > current.Length)
        {
            Array.Resize(ref current, size);
            spare = new double[size];
        }

        while (steps < last)
        {
            problem.Accuracy.Cancellation.ThrowIfCancellationRequested();
            Step();
        }
    }

    private void Step()
    {
        var moves = problem.Moves;
        int oldWidth = gaps * ++steps, width = oldWidth + gaps;
        double[] moved = new double[oldWidth], average = new double[width];
        for (int state = 0; state < moves.Count; state++)
        {
            Array.Clear(moved);
            VectorMath.AddScaled(moved, (stepRate - problem.Outflows[state]) / stepRate, current.AsSpan(state * oldWidth, oldWidth));
            for (int edge = moves.RowStart[state]; edge < moves.RowStart[state + 1]; edge++)
            {
                if (moves.Targets[edge] != state)
                {
                    VectorMath.AddScaled(moved, moves.Rates[edge] / stepRate, current.AsSpan(moves.Targets[edge] * oldWidth, oldWidth));
                }
            }

            var row = spare.AsSpan(state * width, width);
            Recur(problem.Rates[state], moved, row);
            if (problem.Initial[state] > 0)
            {
                VectorMath.AddScaled(average, problem.Initial[state], row);
            }
        }

        (current, spare) = (spare, current);
        if (steps >= firstKept)
        {
            kept.Add(average);
        }
    }

    /// <summary>Upward from 1 through the gaps below the state's own rate, and downward from 0 through those above it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Recur(double rate, double[] moved, Span<double> row)
    {
        double[] levels = problem.Levels;
        int n = steps, gap = 0;
        for (double chance = 1; gap < gaps && levels[gap + 1] <= rate; gap++)
        {
            double keep = (rate - levels[gap + 1]) / (rate - levels[gap]), take = (levels[gap + 1] - levels[gap]) / (rate - levels[gap]);
            row[gap * (n + 1)] = chance;
            for (int k = 1; k <= n; k++)
            {
                chance = Math.FusedMultiplyAdd(keep, chance, Math.FusedMultiplyAdd(take, moved[(gap * n) + k - 1], Floor));
                row[(gap * (n + 1)) + k] = chance;
            }
        }

        double rising = 0;
        for (int upper = gaps - 1; upper >= gap; upper--)
        {
            double keep = (levels[upper] - rate) / (levels[upper + 1] - rate), take = (levels[upper + 1] - levels[upper]) / (levels[upper + 1] - rate);
            row[(upper * (n + 1)) + n] = rising;
            for (int k = n - 1; k >= 0; k--)
            {
                rising = Math.FusedMultiplyAdd(keep, rising, Math.FusedMultiplyAdd(take, moved[(upper * n) + k], Floor));
                row[(upper * (n + 1)) + k] = rising;
            }
        }
    }
}
