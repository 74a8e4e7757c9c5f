using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PetriRel.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Planning;

namespace PetriRel.Plugins.IadSu;

/// <summary>
/// IAD-SU: Sericola, "Interval-availability distribution of 2-state systems with exponential failures and phase-type repairs" (1994).
/// </summary>
/// <remarks>
/// The Poisson and binomial weights of equation 3-5 factor into two Poisson counts: k steps in the up time u t, and d = n - k in the rest.
/// Each may then have its own rate, so that k counts failures only. Column k of y is kept as its differences along d, and only where they matter.
/// </remarks>
internal sealed class ScalarRecursion(SingleUpChain chain, double tolerance, CancellationToken cancellation)
{
    // Beyond this many multiplications, or moves, other methods are quicker.
    private const double MaxWork = 4e9, MaxMoves = 4e9, MaxMean = 1e7;

    /// <summary>P(up fraction of (0, t) &gt; level) for levels below 1 and times above 0; those that would take too long are missing.</summary>
    public Dictionary<RewardPoint, Estimate> Exceeds(IEnumerable<RewardPoint> points)
    {
        // The first truncation, N, in both counts.
        PoissonWeights Count(double mean) => PoissonWeights.Of(mean, tolerance / 32);
        List<Series> open = [.. points.Where(point => Math.Max(chain.FailureRate * point.Amount, chain.DownRate * DownTime(point)) <= MaxMean)
            .Select(point => new Series(point, Count(chain.FailureRate * point.Amount), Count(chain.DownRate * DownTime(point))))
            .OrderByDescending(series => series.Failures.Last)];
        Dictionary<RewardPoint, Estimate> found = [];
        if (open.Count == 0)
        {
            return found;
        }

        int maxSteps = open.Max(series => series.Steps.Last);
        double negligible = tolerance / (16 * (open[0].Failures.Last + 1.0));
        if (DownPeriod.Of(chain, chain.Process.Initial, maxSteps, negligible, MaxMoves, cancellation) is not { } start
            || DownPeriod.Of(chain, chain.Failures, maxSteps, negligible, MaxMoves, cancellation) is not { } period)
        {
            return found;
        }

        var (first, column) = (0, start.Chances);
        double error = start.Error + chain.StepError, work = 0;
        for (int failures = 0; open.Count > 0; failures++)
        {
            cancellation.ThrowIfCancellationRequested();
            work += open.Sum(series => series.Add(failures, first, column));

            // The second truncation, C: by lemma 3.1, no later column holds more than this one. Trimming has then put all of it into the error.
            for (; open.Count > 0 && (open[^1].Failures.Last == failures || column.Length == 0); open.RemoveAt(open.Count - 1))
            {
                found[open[^1].Point] = open[^1].Total(error, chain.StepError);
            }

            double columnWork = (column.Length + 30.0) * period.Chances.Length;
            if (open.Count == 0 || (work += columnWork) + (columnWork * (open[^1].Failures.First - failures) / 4) > MaxWork)
            {
                break;
            }

            column = Convolve(column, period.Chances, maxSteps + 1 - first);
            error += period.Error + ((period.Chances.Length + 2) * Estimate.RoundingUnit) + Trim(ref first, ref column, negligible);
        }

        return found;
    }

    private static double DownTime(RewardPoint point) => (1 - point.Level) * point.Time;

    /// <summary>Corollary 3.1: the next column is this one, delayed by one more down period.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Convolve(double[] column, double[] period, int maxLength)
    {
        double[] next = new double[Math.Min(column.Length + period.Length, maxLength)];
        for (int steps = 0; steps < Math.Min(period.Length, next.Length); steps++)
        {
            var sums = next.AsSpan(steps, Math.Min(column.Length, next.Length - steps));
            var sumBlocks = MemoryMarshal.Cast<double, Vector<double>>(sums);
            var blocks = MemoryMarshal.Cast<double, Vector<double>>(column.AsSpan(0, sums.Length));
            for (int block = 0; block < blocks.Length; block++)
            {
                sumBlocks[block] += period[steps] * blocks[block];
            }

            for (int index = blocks.Length * Vector<double>.Count; index < sums.Length; index++)
            {
                sums[index] += period[steps] * column[index];
            }
        }

        return next;
    }

    /// <summary>Drops a negligible chance at each end, and returns it.</summary>
    private static double Trim(ref int first, ref double[] column, double negligible)
    {
        int low = 0, end = column.Length;
        double dropped = 0;
        for (; low < end && dropped + column[low] <= negligible / 2; low++)
        {
            dropped += column[low];
        }

        for (; low < end && dropped + column[end - 1] <= negligible; end--)
        {
            dropped += column[end - 1];
        }

        (first, column) = (first + low, column[low..end]);
        return dropped;
    }

    /// <summary>The sum of equation 3-9 for one time and level.</summary>
    private sealed record Series(RewardPoint Point, PoissonWeights Failures, PoissonWeights Steps)
    {
        private double sum;
        private int longest;

        /// <summary>Adds a column's term, and returns the work.</summary>
        public double Add(int failures, int first, double[] column)
        {
            if (failures < Failures.First)
            {
                return 1;
            }

            double fits = 0;
            for (int index = 0; index < column.Length; index++)
            {
                fits += column[index] * Steps.Above(first + index - 1);
            }

            (sum, longest) = (sum + (Failures[failures] * fits), Math.Max(longest, column.Length));
            return 8.0 * column.Length;
        }

        /// <summary>A relative error e in the mean of a Poisson count moves a chance by at most e times the root of that mean.</summary>
        public Estimate Total(double columnError, double rateError)
        {
            double rounding = Failures.RelativeError + Steps.RelativeError + ((longest + Failures.Last - Failures.First + 4) * Estimate.RoundingUnit);
            return new(
                sum, columnError + Failures.Tail + Steps.Tail + rounding + (rateError * (Math.Sqrt(Failures.Last) + Math.Sqrt(Steps.Last))), ErrorKind.Bound);
        }
    }
}
