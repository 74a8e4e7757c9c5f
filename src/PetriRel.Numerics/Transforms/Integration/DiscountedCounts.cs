using System.Numerics;

namespace PetriRel.Numerics.Transforms.Integration;

/// <summary>
/// A race's functions f, integrated against t^p / p!, a complex discount e^(−ct), and the chance of exactly n Poisson events by t.
/// They are the weights with which a chain under general delays is uniformized at a point of a transform.
/// </summary>
internal sealed class DiscountedCounts
{
    // A Gauss rule of 20 nodes integrates this many radians of a wave to the last digit.
    private const double RadiansPerPiece = 14;

    private readonly Complex[][] weights;
    private readonly int functions;
    private double[] totals = [];

    private DiscountedCounts(int functions, int powers, int count) =>
        (this.functions, weights, Count) = (functions, [.. Enumerable.Range(0, functions * powers).Select(_ => new Complex[count])], count);

    /// <summary>How many counts matter.</summary>
    public int Count { get; private set; }

    /// <summary>The weight of a count; 0 past those that matter.</summary>
    public Complex this[int power, int function, int count] => count < Count ? weights[(power * functions) + function][count] : 0;

    /// <summary>The time past which a race adds less than a share of its weight, under a discount.</summary>
    public static double Span(Race race, double discount, int powers, double tail)
    {
        double Rest(double time) =>
            race.Delays.Aggregate(
                Math.Exp(-discount * time) * Math.Pow(1 + (time * Math.Max(discount, 1 / race.Scale)), powers), (rest, delay) => rest * delay.Survival(time));
        double span = Math.Min(race.Scale, 1 / Math.Max(discount, 0));
        while (span < race.End && span < 1e30 * race.Scale && !(Rest(span) <= tail / 8))
        {
            span *= 1.25;
        }

        return Math.Min(span, race.End);
    }

    /// <summary>About how many counts matter within a time.</summary>
    public static double CountWithin(double rate, double span, double tail) =>
        (rate * span) + Math.Sqrt(-2 * Math.Log(tail) * rate * span) + 1 - (Math.Log(tail) / 2);

    /// <param name="race">The race.</param>
    /// <param name="rate">The rate of the events.</param>
    /// <param name="discount">c.</param>
    /// <param name="powers">How many powers p are kept, the 0th included.</param>
    /// <param name="span">The time up to which the race is followed.</param>
    /// <param name="tail">The share of each function's weight, as it is at the discount's real part, that may be left out.</param>
    public static DiscountedCounts Of(Race race, double rate, Complex discount, int powers, double span, double tail)
    {
        int functions = race.Delays.Count + 1;
        var counts = new DiscountedCounts(functions, powers, rate == 0 ? 1 : (int)CountWithin(rate, span, tail / 8) + (2 * powers));
        double[] chances = new double[counts.Count];
        double[][] sizes = Array.ConvertAll(counts.weights, own => new double[own.Length]);
        void Add(double time, double[] masses)
        {
            var (first, last) = Poisson(rate * time, chances, tail * 1e-3);
            var factor = Complex.Exp(-discount * time);
            double size = Math.Exp(-discount.Real * time);
            for (int power = 0; power < powers; power++, factor *= time / power, size *= time / power)
            {
                for (int function = 0; function < functions; function++)
                {
                    var (own, ownSizes) = (counts.weights[(power * functions) + function], sizes[(power * functions) + function]);
                    for (int events = first; events <= last && masses[function] != 0; events++)
                    {
                        own[events] += masses[function] * chances[events] * factor;
                        ownSizes[events] += Math.Abs(masses[function]) * chances[events] * size;
                    }
                }
            }
        }

        foreach (var part in race.Parts(Splitting.None).Parts)
        {
            part.ForEachNode(0, span, time => 1 / ((discount.Magnitude / RadiansPerPiece) + (rate / 3 / Math.Sqrt(1 + (rate * time))) + (0.5 / span)), Add);
        }

        if (race.FixedWinner >= 0 && race.End <= span)
        {
            Add(race.End, [.. Enumerable.Range(0, functions).Select(function => function == race.FixedWinner + 1 ? race.FixedChance : 0)]);
        }

        counts.totals = Array.ConvertAll(sizes, own => own.Sum());
        counts.Count = sizes.Max(own => Needed(own, tail / 2));
        return counts;
    }

    /// <summary>The sum of a function's weights at the discount's real part, which bounds that of their moduli.</summary>
    public double Size(int power, int function) => totals[(power * functions) + function];

    private static int Needed(double[] sizes, double tail)
    {
        double allowed = tail * sizes.Sum();
        int count = sizes.Length;
        while (count > 1 && (allowed -= sizes[count - 1]) >= 0)
        {
            count--;
        }

        return count;
    }

    /// <summary>
    /// Fills in the chances of the counts that are not negligible, and returns their range. There is one call for each node, so it allocates nothing.
    /// </summary>
    private static (int First, int Last) Poisson(double mean, double[] chances, double negligible)
    {
        int first = (int)mean, last = first;
        double total = chances[first] = 1;
        negligible = Math.Min(negligible, 1e-18);
        for (; first > 0 && chances[first] > negligible; first--)
        {
            total += chances[first - 1] = chances[first] * first / mean;
        }

        double beyond = 1;
        for (int count = last + 1; beyond > negligible; count++)
        {
            total += beyond *= mean / count;
            if (count < chances.Length)
            {
                chances[last = count] = beyond;
            }
        }

        foreach (ref double chance in chances.AsSpan(first, last + 1 - first))
        {
            chance /= total;
        }

        return (first, last);
    }
}
