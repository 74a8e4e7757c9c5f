using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PetriRel.Numerics.Markov.Transient;

/// <summary>
/// The transition matrices over h, 2h, 4h and so on, each the square of the one before; a time is a product over its binary digits.
/// Rows are scaled back to a sum of 1, so that rounding only shifts chance between paths and does not double with each square.
/// </summary>
internal sealed class Squaring
{
    // Chances below this become 0, so that no product is subnormal. The series over h leaves out less.
    private const double Flushed = 1e-150;
    private const int SeriesTerms = 90;

    // A product's entries and the scaling of its rows, in both directions.
    private const double ProductError = 16 * Estimate.RoundingUnit;

    // More than this many steps make the bound useless.
    private const double MaxSteps = 1e22;

    private readonly TransientProblem problem;
    private readonly int count, stride;
    private readonly double shortest;
    private readonly UniformStep step;
    private readonly List<double[]> powers = [];

    // For each level and part: the part's average over that span of time, from each state.
    private readonly List<double[][]> averages = [];

    public Squaring(TransientProblem problem)
    {
        this.problem = problem;
        count = problem.Moves.Count;
        stride = (count + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
        shortest = Math.ScaleB(1, -Math.ILogB(problem.Rate) - 2);
        step = new(problem.Inflows, problem.Outflows, problem.Rate);
    }

    public static double WorkFor(TransientProblem problem, double t) =>
        problem.Moves.Count * ((Math.Log2(2 + (problem.Rate * t)) * problem.Moves.Count * problem.Moves.Count / 4) + (SeriesTerms * problem.Moves.EdgeCount));

    public Estimate[]? Solve(Horizon horizon)
    {
        double steps = horizon.Time / shortest;
        if (steps > MaxSteps)
        {
            return null;
        }

        double rest = horizon.Time % shortest, whole = Math.Floor(steps);
        var (vector, spent) = Series(problem.Initial, rest);
        double[] sums = [.. problem.Observed.Select(observed => rest * VectorMath.Dot(spent, observed.Weights))];
        int level = 0;
        for (; whole > 0; level++, whole = Math.Floor(whole / 2))
        {
            if (level == powers.Count)
            {
                AddLevel();
            }

            if (whole % 2 == 1)
            {
                for (int part = 0; part < sums.Length; part++)
                {
                    sums[part] += Math.ScaleB(shortest, level) * VectorMath.Dot(vector, averages[level][part]);
                }

                double[] next = new double[stride];
                Combine(vector, powers[level], next, new double[stride]);
                vector = next[..count];
            }
        }

        return [.. problem.Observed.Select((observed, part) =>
        {
            double value = horizon.Averaged ? sums[part] / horizon.Time : VectorMath.Dot(vector, observed.Weights);

            // Level j is used steps / 2^j times, and the square roots of those sum to less than 3.5 times the first.
            double paths = TransientProblem.PathError((3.5 * ProductError) + (2 * step.RelativeError), steps + level, value, observed.Most);
            double direct = value * ((2 * SeriesTerms * step.RelativeError) + (2 * (level + 1) * (ProductError + VectorMath.DotError)));
            double flushed = 4 * (steps + 1) * count * Flushed * observed.Most;
            return new Estimate(value, paths + direct + flushed + problem.RateEffect(part, horizon.Time, value), ErrorKind.Bound);
        })];
    }

    /// <summary>The chances after a time of at most h, and their average until then.</summary>
    private (double[] After, double[] Average) Series(double[] start, double t)
    {
        double mean = problem.Rate * t;
        double[] chance = new double[SeriesTerms + 1], above = new double[SeriesTerms + 2];
        chance[0] = Math.Exp(-mean);
        for (int term = 1; term <= SeriesTerms; term++)
        {
            chance[term] = chance[term - 1] * mean / term;
        }

        // Horner's rule, so that a term's rounding error is in proportion to its number of moves.
        double[] after = new double[count], average = new double[count], spare = new double[count];
        for (int term = SeriesTerms; term >= 0; term--)
        {
            above[term] = above[term + 1] + (chance[term] / (term + 1));
            step.Apply(after, spare);
            (after, spare) = (spare, after);
            VectorMath.AddScaled(after, chance[term], start);
            step.Apply(average, spare);
            (average, spare) = (spare, average);
            VectorMath.AddScaled(average, above[term], start);
        }

        return (after, average);
    }

    private void AddLevel()
    {
        double[] power = new double[count * stride], lost = new double[stride];
        double[][] average = [.. problem.Observed.Select(_ => new double[count])];
        for (int state = 0; state < count; state++)
        {
            problem.Accuracy.Cancellation.ThrowIfCancellationRequested();
            var row = power.AsSpan(state * stride, stride);
            if (powers.Count == 0)
            {
                double[] unit = new double[count];
                unit[state] = 1;
                var (after, spent) = Series(unit, shortest);
                after.CopyTo(row);
                for (int part = 0; part < average.Length; part++)
                {
                    average[part][state] = VectorMath.Dot(spent, problem.Observed[part].Weights);
                }
            }
            else
            {
                var half = powers[^1].AsSpan(state * stride, count);
                Combine(half, powers[^1], row, lost);
                for (int part = 0; part < average.Length; part++)
                {
                    average[part][state] = (averages[^1][part][state] + VectorMath.Dot(half, averages[^1][part])) / 2;
                }
            }

            double total = VectorMath.Sum(row);
            foreach (ref double chance in row)
            {
                chance = chance < Flushed ? 0 : chance / total;
            }
        }

        powers.Add(power);
        averages.Add(average);
    }

    /// <summary>A vector times a matrix, four rows at a time, by Kahan's summation: the error does not grow with the size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Combine(ReadOnlySpan<double> factors, double[] matrix, Span<double> result, Span<double> carry)
    {
        var sums = MemoryMarshal.Cast<double, Vector<double>>(result);
        var lost = MemoryMarshal.Cast<double, Vector<double>>(carry)[..sums.Length];
        lost.Clear();
        for (int first = 0; first < count; first += 4)
        {
            Vector<double> a = Factor(factors, first), b = Factor(factors, first + 1), c = Factor(factors, first + 2), d = Factor(factors, first + 3);
            if (a + b + c + d == Vector<double>.Zero)
            {
                continue;
            }

            ReadOnlySpan<Vector<double>> rowA = Row(first), rowB = Row(first + 1), rowC = Row(first + 2), rowD = Row(first + 3);
            for (int block = 0; block < sums.Length; block++)
            {
                var term = Vector.FusedMultiplyAdd(a, rowA[block], b * rowB[block])
                    + Vector.FusedMultiplyAdd(c, rowC[block], Vector.FusedMultiplyAdd(d, rowD[block], lost[block]));
                var next = sums[block] + term;
                lost[block] = term - (next - sums[block]);
                sums[block] = next;
            }
        }

        static Vector<double> Factor(ReadOnlySpan<double> factors, int row) => new(row < factors.Length ? factors[row] : 0);
        ReadOnlySpan<Vector<double>> Row(int row) => MemoryMarshal.Cast<double, Vector<double>>(matrix.AsSpan(Math.Min(row, count - 1) * stride, stride));
    }
}
