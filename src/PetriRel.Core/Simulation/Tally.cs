using System.Runtime.InteropServices;
using MathNet.Numerics.Distributions;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;

namespace PetriRel.Simulation;

/// <summary>Sums of independent readings, and the 99% interval of their mean.</summary>
internal struct Tally
{
    /// <summary>The normal score of a two-sided 99% interval.</summary>
    public const double Score = 2.5758293035489;

    /// <summary>log 200: an event expected this many times is missed once in 200 simulations.</summary>
    public const double Unseen = 5.298317366548036;

    // Sums are taken about the first reading, so that a small spread keeps its digits.
    private double origin;
    private double sum;
    private double squares;
    private double lowest;
    private double highest;

    public long Count { get; private set; }

    public readonly double Mean => origin + (sum / Count);

    /// <summary>The distance from the mean to the farthest reading.</summary>
    public readonly double Spread => Math.Max(highest - Mean, Mean - lowest);

    public readonly double StandardError => Math.Sqrt(Math.Max(0, squares - (sum * sum / Count)) / (Count - 1) / Count);

    /// <summary>Kish's effective sample size: how many equal readings would give the sum that these have.</summary>
    public readonly double EffectiveCount => Mean == 0 ? 0 : 1 / ((1.0 / Count) + Math.Pow(StandardError / Mean, 2));

    /// <summary>The chance of an event, from how often it was seen.</summary>
    public static Estimate Chance(long seen, long count)
    {
        double share = (double)seen / count;
        return AboveZero(new Estimate(share, (Score * Math.Sqrt(share * (1 - share) / count)) + (Unseen / count), ErrorKind.Confidence).Within(0, 1));
    }

    public static Tally Of(IEnumerable<double> readings)
    {
        Tally tally = default;
        foreach (double reading in readings)
        {
            tally.Add(reading);
        }

        return tally;
    }

    /// <summary>Some tallies as the numbers of a block, bit for bit.</summary>
    public static double[] Pack(ReadOnlySpan<Tally> tallies) => MemoryMarshal.Cast<Tally, double>(tallies).ToArray();

    /// <summary>Adds the tallies at the start of a block's numbers, and gives the numbers after them.</summary>
    public static ReadOnlySpan<double> AddPacked(Span<Tally> totals, ReadOnlySpan<double> block)
    {
        var parts = MemoryMarshal.Cast<double, Tally>(block)[..totals.Length];
        for (int index = 0; index < totals.Length; index++)
        {
            totals[index].Add(parts[index]);
        }

        return block[MemoryMarshal.Cast<Tally, double>(parts).Length..];
    }

    /// <summary>The interval of something that was never seen has 0 at its end, but not in its middle: it may still happen.</summary>
    public static Estimate AboveZero(Estimate found) =>
        found.Value == 0 && double.IsFinite(found.Error) ? new(found.Error / 2, found.Error / 2, found.Kind) : found;

    public void Add(Tally part)
    {
        if (Count == 0 || part.Count == 0)
        {
            this = Count == 0 ? part : this;
            return;
        }

        double shift = part.origin - origin;
        squares += part.squares + (shift * ((2 * part.sum) + (part.Count * shift)));
        sum += part.sum + (part.Count * shift);
        (lowest, highest, Count) = (Math.Min(lowest, part.lowest), Math.Max(highest, part.highest), Count + part.Count);
    }

    public void Add(double reading)
    {
        if (Count++ == 0)
        {
            origin = lowest = highest = reading;
        }

        double offset = reading - origin;
        sum += offset;
        squares += offset * offset;
        lowest = reading < lowest ? reading : lowest;
        highest = reading > highest ? reading : highest;
    }

    /// <summary>
    /// Student's interval, plus what readings as far out as <paramref name="reach"/> could add if they are too rare to have been seen.
    /// That term, as in Bernstein's inequality, also covers skew; it is why a rare event never comes back as 0 ± 0.
    /// </summary>
    public readonly Estimate Interval(double reach)
    {
        if (Count < 16 || !double.IsFinite(StandardError))
        {
            return Simulator.Unknown;
        }

        double score = Count > 10_000 ? Score + (5.0 / Count) : StudentT.InvCDF(0, 1, Count - 1, 0.995);
        return new(Mean, (score * StandardError) + (Unseen * reach / Count) + (Policy.SameInstant * Math.Abs(Mean)), ErrorKind.Confidence);
    }

    /// <summary>The interval for readings from a range. An open side is judged by the readings, and by their size if they never varied.</summary>
    public readonly Estimate Interval(double least, double most)
    {
        double guess = Spread > 0 ? Math.Max(Spread, Math.Abs(Mean)) : Math.Max(1, Math.Abs(Mean));
        double Reach(double distance) => double.IsFinite(distance) ? distance : guess;
        var found = Interval(Math.Max(Reach(most - Mean), Reach(Mean - least))).Within(least, most);
        return least == 0 ? AboveZero(found) : found;
    }
}
