using System.Collections.Concurrent;
using System.Numerics;
using PetriRel.Numerics.Transforms.Integration;

namespace PetriRel.Renewal.MatrixFree;

/// <summary>
/// Writes the integrals of e^((Q − D)t) against a race as a short series in Q − D, where D holds the discount of each node.
/// A discount that all nodes share goes into the weights. What is left of D is uniformized with Q if it is small, and otherwise interpolated.
/// </summary>
/// <param name="powers">How many powers of ε are kept.</param>
/// <param name="tail">The share of a flow that its series may leave out.</param>
/// <param name="until">The time past which a race is not followed.</param>
/// <param name="cut">
/// A race is followed until no more than this chance is left. That is the same loss at every point, which an inversion does not magnify.
/// </param>
internal sealed class SeriesPlanner(int powers, double tail, Func<Race, double>? until = null, double cut = 0)
{
    /// <summary>A discount this far above the least lets no time pass.</summary>
    public const double Deadly = 1e50;

    private const int MostTerms = 20_000, MostInterpolated = 600, LongSeries = 80, MostRemembered = 20_000;
    private const double LeastGap = 8, MostHump = 8, MostRadians = 3e6;

    private readonly ConcurrentDictionary<(Race, double, Complex, double), DiscountedCounts> known = [];
    private readonly ConcurrentDictionary<(Race, double), double> spans = [];
    private int knownCount;

    /// <summary>Whether real discounts must give series without subtraction, which keep the digits of tiny flows.</summary>
    public bool IsPositive { get; init; }

    /// <param name="race">The race.</param>
    /// <param name="rate">A rate that no node exceeds.</param>
    /// <param name="discounts">The discount at each reward rate.</param>
    /// <param name="leaving">How fast the chain is left. It is only asked of a long series.</param>
    public PointSeries Plan(Race race, double rate, Complex[] discounts, Func<DecayBound>? leaving = null)
    {
        double least = discounts.Min(discount => discount.Real);
        Complex[] living = Array.FindAll(discounts, discount => discount.Real - least < Deadly);

        // Moving a little discount from the weights into the matrix keeps each step a contraction at a far lower rate.
        double wave = living.Max(discount => discount.Imaginary) - living.Min(discount => discount.Imaginary);
        double span = SpanOf(race, wave > 0 ? least / 2 : least);
        double lent = wave > 0 ? Math.Min(wave, (least / 2) + (2 / span)) : 0;
        var shared = Centre(living, least - lent);
        double added = living.Max(discount => RateFor(discount - shared)), uniform = added == 0 ? rate : KernelLayout.RoundedUp(rate + added);
        double terms = DiscountedCounts.CountWithin(uniform, span, tail);
        var reached = terms > LongSeries ? leaving?.Invoke() : null;
        terms = Math.Min(terms, reached?.Steps(tail / 2, rate / uniform) ?? terms);
        if (discounts is [var first, var second] && living.Length == 2 && !IsPositive && (second - first).Magnitude >= LeastGap * rate
            && Interpolated(race, rate, first, second, reached) is { } interpolated && interpolated.Count < terms)
        {
            return interpolated;
        }

        var counts = CountsOf(race, uniform, shared, span);
        var steps = Array.ConvertAll(
            discounts, discount => discount.Real - least < Deadly ? new SeriesStep<Complex>(1 / uniform, 1 - ((discount - shared) / uniform)) : default);
        return new((int)Math.Min(counts.Count, terms + (2 * powers)), [.. steps, .. steps], (power, function, term) => counts[power, function, term]);
    }

    /// <summary>How long a race is followed under a discount.</summary>
    public double SpanOf(Race race, double discount) =>
        spans.GetOrAdd((race, discount), _ => Math.Min(
            Math.Min(until?.Invoke(race) ?? double.PositiveInfinity, DiscountedCounts.Span(race, discount, powers, tail)),
            cut > 0 && double.IsInfinity(race.End) ? DiscountedCounts.Span(race, 0, 0, cut) : race.End));

    /// <summary>The rate to add so that a step with this discount is a contraction. For a real discount, the step then has no negative entry.</summary>
    private static double RateFor(Complex excess) => excess == 0 ? 0 : Math.Max(excess.Real, excess.Magnitude * excess.Magnitude / (2 * excess.Real));

    /// <summary>The shared discount with a given real part that leaves the least rate to add, by ternary search.</summary>
    private static Complex Centre(Complex[] discounts, double real)
    {
        double low = discounts.Min(discount => discount.Imaginary), high = discounts.Max(discount => discount.Imaginary);
        double Rate(double imaginary) => discounts.Max(discount => RateFor(discount - new Complex(real, imaginary)));
        for (int step = 0; step < 12 && low < high; step++)
        {
            double third = (high - low) / 3;
            (low, high) = Rate(low + third) < Rate(high - third) ? (low, high - third) : (low + third, high);
        }

        return new(real, (low + high) / 2);
    }

    /// <summary>
    /// The divided differences of Newton's form, from the Taylor coefficients at the two nodes. Each pair of factors takes one ratio out of them.
    /// </summary>
    private static Complex[] Differences(Func<int, Complex> atFirst, Func<int, Complex> atSecond, Complex ratio, int pairs)
    {
        Complex[] row = new Complex[pairs + 1], differences = new Complex[2 * pairs];
        for (int k = 1; k <= pairs; k++)
        {
            row[k] = atSecond(k - 1);
        }

        for (int j = 1; j <= pairs; j++)
        {
            row[0] = atFirst(j - 1);
            for (int k = 1; k <= pairs; k++)
            {
                row[k] = j > k ? row[k - 1] - (ratio * row[k]) : j < k ? (ratio * row[k - 1]) - row[k] : row[k - 1] - row[k];
                row[k] = Numerics.Transforms.Algebra.Scalar.Size1(row[k]) < 1e-200 ? 0 : row[k];
            }

            (differences[(2 * j) - 2], differences[(2 * j) - 1]) = (row[j - 1], row[j]);
        }

        return differences;
    }

    private DiscountedCounts CountsOf(Race race, double rate, Complex discount) => CountsOf(race, rate, discount, SpanOf(race, discount.Real));

    private DiscountedCounts CountsOf(Race race, double rate, Complex discount, double span)
    {
        if (known.TryGetValue((race, rate, discount, span), out var counts))
        {
            return counts;
        }

        counts = DiscountedCounts.CountWithin(rate, span, tail) <= MostTerms && discount.Magnitude * span <= MostRadians
            ? DiscountedCounts.Of(race, rate, discount, powers, span, tail)
            : throw OutOfReachException.TooCostly();
        if (knownCount < MostRemembered && known.TryAdd((race, rate, discount, span), counts))
        {
            Interlocked.Add(ref knownCount, 1 + (counts.Count / 32));
        }

        return counts;
    }

    /// <summary>
    /// Two discounts that lie far apart put the eigenvalues into two small discs. Newton's interpolation at the two centres in turn
    /// converges on both, however wide the gap. Null if it would not, or would cancel.
    /// </summary>
    private PointSeries? Interpolated(Race race, double rate, Complex first, Complex second, DecayBound? leaving)
    {
        var ratio = rate / (second - first);
        double decay = Math.Log(tail) / Math.Log(4 * ratio.Magnitude), growth = Math.Sqrt(1 + ratio.Magnitude);
        double deepest = leaving?.Steps(tail / MostHump, growth: growth * growth) ?? double.PositiveInfinity;
        if (Math.Min(deepest, DiscountedCounts.CountWithin(rate, SpanOf(race, Math.Min(first.Real, second.Real)), tail) + decay) > MostInterpolated)
        {
            return null;
        }

        DiscountedCounts a = CountsOf(race, rate, first), b = CountsOf(race, rate, second);
        int pairs = (int)Math.Min(deepest, Math.Max(a.Count, b.Count) + decay + 2), functions = race.Delays.Count + 1, count = 1;
        var weights = new Complex[powers * functions][];
        for (int index = 0; index < weights.Length; index++)
        {
            var (power, function) = Math.DivRem(index, functions);
            weights[index] = Differences(term => a[power, function, term], term => b[power, function, term], ratio, pairs);
            double size = Math.Max(a.Size(power, function), b.Size(power, function)), rest = 0;
            for (int term = (2 * pairs) - 1; term >= 0; term--)
            {
                rest += Numerics.Transforms.Algebra.Scalar.Size1(weights[index][term]) * Math.Pow(growth, term);
                count = rest > tail * size ? Math.Max(count, term + 1) : count;
            }

            if (rest > MostHump * size || (pairs < deepest && count > (2 * pairs) - 2))
            {
                return null;
            }
        }

        return new(count, [new(ratio / rate, ratio), new(ratio / rate, ratio - 1), new(1 / rate, 1 + (1 / ratio)), new(1 / rate, 1)], (power, function, term) =>
            weights[(power * functions) + function][term]);
    }
}
