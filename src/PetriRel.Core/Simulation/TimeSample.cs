using System.Globalization;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Solving;

namespace PetriRel.Simulation;

/// <summary>The readings of a random time, and what follows from them.</summary>
/// <param name="grid">The times, in rising order, at which the cdf is wanted.</param>
/// <param name="keepsTimes">Whether the readings themselves are needed, for quantiles or atoms.</param>
internal sealed class TimeSample(double[] grid, bool keepsTimes)
{
    private const int MostKept = 1 << 22;

    private readonly double[] inclusiveGrid = Array.ConvertAll(grid, t => t + (Policy.SameInstant * t));

    // The readings by the first time of the grid that they do not pass.
    private readonly double[] cells = new double[grid.Length + 1];
    private readonly Tally[] powers = new Tally[3];
    private readonly List<double> kept = [];
    private int sortedCount;

    public static Estimate Infinite => new(double.PositiveInfinity, 0, ErrorKind.Confidence);

    private long Count => (long)cells.Sum();

    private long FiniteCount => powers[0].Count;

    /// <summary>Reads paths until the rows reach the tolerance.</summary>
    public IReadOnlyList<Row> Fill(Simulator simulator, double horizon, Func<SamplePath, double> read, Func<IReadOnlyList<Row>> rows)
    {
        Rounds rounds = new(simulator, FormattableString.Invariant($"time {horizon}"));
        double[] Run(Block block)
        {
            TimeSample own = new(grid, keepsTimes);
            rounds.ForEachPath(block, horizon, path => own.Add(read(path), (MostKept - kept.Count) / block.Siblings));
            return [.. Tally.Pack(own.powers), .. own.cells, .. own.kept];
        }

        return rounds.Replicate(Run, Add, rows);
    }

    public Estimate Probability() => Tally.Chance(FiniteCount, Count);

    public Estimate Moment(int order) => FiniteCount < Count ? Infinite : FiniteMoment(order);

    /// <summary>Unknown where a few readings carry the sum: the tail is then too heavy for a sample to bound it.</summary>
    public Estimate FiniteMoment(int order)
    {
        var tally = powers[order - 1];
        return tally.Spread > 0 && tally.Spread > tally.Mean * Math.Max(8, tally.Count / 50.0) ? Simulator.Unknown : tally.Interval(0, double.PositiveInfinity);
    }

    /// <summary>The chances that the time has come by each time of the grid, or that it has not.</summary>
    public IEnumerable<Estimate> Chances(bool hasCome)
    {
        long seen = 0, count = Count;
        for (int cell = 0; cell < grid.Length; cell++)
        {
            seen += (long)cells[cell];
            yield return Tally.Chance(hasCome ? seen : count - seen, count);
        }
    }

    /// <summary>The interval lies between two order statistics, so it holds for any distribution.</summary>
    public Estimate Quantile(double p)
    {
        var times = Sorted();
        double rank = p * times.Count, margin = (Tally.Score * Math.Sqrt(rank * (1 - p))) + Tally.Unseen;
        if (rank + margin >= times.Count)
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
        var times = Sorted();
        for (int first = 0, end = 0; first < times.Count && SamplePath.IsAtOrBefore(times[first], until); first = end)
        {
            while (end < times.Count && SamplePath.IsAtOrBefore(times[end], times[first]))
            {
                end++;
            }

            if (end - first >= Math.Max(5, leastChance * times.Count))
            {
                string rounded = times[(first + end) / 2].ToString("G14", CultureInfo.InvariantCulture);
                yield return (double.Parse(rounded, CultureInfo.InvariantCulture), Tally.Chance(end - first, times.Count));
            }
        }
    }

    private void Add(double time, int room)
    {
        int cell = Array.BinarySearch(inclusiveGrid, time >= 0 ? time : throw new InvalidOperationException($"A path's time was read as {time}."));
        cells[cell < 0 ? ~cell : cell]++;
        if (double.IsFinite(time))
        {
            powers[0].Add(time);
            powers[1].Add(time * time);
            powers[2].Add(time * time * time);
        }

        if (keepsTimes && kept.Count < room)
        {
            kept.Add(time);
        }
    }

    private void Add(double[] block)
    {
        var rest = Tally.AddPacked(powers, block);
        for (int cell = 0; cell < cells.Length; cell++)
        {
            cells[cell] += rest[cell];
        }

        kept.AddRange(rest[cells.Length..]);
    }

    private List<double> Sorted()
    {
        if (sortedCount != kept.Count)
        {
            kept.Sort();
            sortedCount = kept.Count;
        }

        return kept;
    }
}
