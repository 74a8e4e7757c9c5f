using System.Globalization;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;

namespace PetriRel.Simulation;

/// <summary>The readings of a random time, lane by lane, and what follows from them.</summary>
/// <param name="grid">The times, in rising order, at which the cdf is wanted.</param>
/// <param name="keepsTimes">Whether the readings themselves are needed, for quantiles or atoms.</param>
internal sealed class TimeSample(double[] grid, bool keepsTimes)
{
    private const int MostKeptPerLane = 1 << 17;

    private readonly Lane[] lanes = new Lane[Simulator.Lanes];
    private readonly double[] inclusiveGrid = Array.ConvertAll(grid, t => t + (Policy.SameInstant * t));
    private double[] sorted = [];

    public static Estimate Infinite => new(double.PositiveInfinity, 0, ErrorKind.Confidence);

    private long Count => lanes.Sum(lane => lane.Count);

    private long FiniteCount => lanes.Sum(lane => lane.Powers[0].Count);

    public void Add(int number, double time)
    {
        var lane = lanes[number] ??= new(grid.Length);
        lane.Count++;
        int cell = Array.BinarySearch(inclusiveGrid, time >= 0 ? time : throw new InvalidOperationException($"A path's time was read as {time}."));
        lane.Cells[cell < 0 ? ~cell : cell]++;
        if (double.IsFinite(time))
        {
            lane.Powers[0].Add(time);
            lane.Powers[1].Add(time * time);
            lane.Powers[2].Add(time * time * time);
        }

        if (keepsTimes && lane.Kept.Count < MostKeptPerLane)
        {
            lane.Kept.Add(time);
        }
    }

    public Estimate Probability() => Tally.Chance(FiniteCount, Count);

    public Estimate Moment(int order) => FiniteCount < Count ? Infinite : FiniteMoment(order);

    /// <summary>Unknown where a few readings carry the sum: the tail is then too heavy for a sample to bound it.</summary>
    public Estimate FiniteMoment(int order)
    {
        var tally = Tally.Sum(lanes.Select(lane => lane.Powers[order - 1]));
        return tally.Spread > 0 && tally.Spread > tally.Mean * Math.Max(8, tally.Count / 50.0) ? Simulator.Unknown : tally.Interval(0, double.PositiveInfinity);
    }

    public IEnumerable<Estimate> Cdf()
    {
        long seen = 0, count = Count;
        for (int cell = 0; cell < grid.Length; cell++)
        {
            seen += lanes.Sum(lane => lane.Cells[cell]);
            yield return Tally.Chance(seen, count);
        }
    }

    /// <summary>The interval lies between two order statistics, so it holds for any distribution.</summary>
    public Estimate Quantile(double p)
    {
        double[] times = Sorted();
        double rank = p * times.Length, margin = (Tally.Score * Math.Sqrt(rank * (1 - p))) + Tally.Unseen;
        if (rank + margin >= times.Length)
        {
            return Simulator.Unknown;
        }

        double value = times[Math.Max(0, (int)Math.Ceiling(rank) - 1)];
        var (low, high) = (rank < margin + 1 ? 0 : times[(int)(rank - margin) - 1], times[(int)(rank + margin)]);
        return new(value, double.IsInfinity(low) ? 0 : Math.Max(value - low, high - value) + (Policy.SameInstant * value), ErrorKind.Confidence);
    }

    /// <summary>The times that recur.</summary>
    public IEnumerable<(double Time, Estimate Chance)> Atoms(double until, double leastChance)
    {
        double[] times = Sorted();
        for (int first = 0, end = 0; first < times.Length && SamplePath.IsAtOrBefore(times[first], until); first = end)
        {
            while (end < times.Length && SamplePath.IsAtOrBefore(times[end], times[first]))
            {
                end++;
            }

            if (end - first >= Math.Max(5, leastChance * times.Length))
            {
                string rounded = times[(first + end) / 2].ToString("G14", CultureInfo.InvariantCulture);
                yield return (double.Parse(rounded, CultureInfo.InvariantCulture), Tally.Chance(end - first, times.Length));
            }
        }
    }

    private double[] Sorted()
    {
        if (sorted.Length != lanes.Sum(lane => lane.Kept.Count))
        {
            sorted = [.. lanes.SelectMany(lane => lane.Kept)];
            Array.Sort(sorted);
        }

        return sorted;
    }

    private sealed class Lane(int gridLength)
    {
        public long Count { get; set; }

        /// <summary>The readings by the first time of the grid that they do not pass.</summary>
        public long[] Cells { get; } = new long[gridLength + 1];

        public Tally[] Powers { get; } = new Tally[3];

        public List<double> Kept { get; } = [];
    }
}
