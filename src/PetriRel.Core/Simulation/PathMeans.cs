using PetriRel.Solving;

namespace PetriRel.Simulation;

/// <summary>
/// Writes one number for each measure into <paramref name="readings"/>, which starts as zeros. NaN leaves the path out of that measure's mean.
/// </summary>
public delegate void PathReader(SamplePath path, Span<double> readings);

/// <summary>What a measure reads of a path's outages, at or up to a time.</summary>
public enum OutageReading
{
    /// <summary>1 if the path is down then.</summary>
    Down,

    /// <summary>1 if it is up then.</summary>
    Up,

    /// <summary>The share of the time that it has been down.</summary>
    DownShare,

    /// <summary>The share of the time that it has been up.</summary>
    UpShare,

    /// <summary>How often it has gone from up to down.</summary>
    Failures,
}

/// <summary>A row whose value is the mean of a number read off each path.</summary>
/// <param name="Measure">The row's measure.</param>
/// <param name="At">The row's keys.</param>
public sealed record PathMeasure(string Measure, params IReadOnlyList<Coordinate> At)
{
    /// <summary>The least possible reading. With both ends known, the error also covers readings too rare to be seen.</summary>
    public double Least { get; init; } = double.NegativeInfinity;

    /// <summary>The greatest possible reading.</summary>
    public double Most { get; init; } = double.PositiveInfinity;

    /// <summary>What it reads of the outages up to the time of its key <c>t</c>, if that is all. It then gets its digits even where they are rare.</summary>
    public OutageReading? Outages { get; init; }

    /// <summary>A measure whose readings lie from 0 to 1, such as 1 for an event and 0 for its absence.</summary>
    public static PathMeasure Fraction(string measure, params IReadOnlyList<Coordinate> at) => new(measure, at) { Least = 0, Most = 1 };
}

/// <summary>Measures that are means over independent paths.</summary>
/// <param name="measures">The rows.</param>
/// <param name="read">Reads one path.</param>
/// <param name="horizon">The time beyond which <see cref="SamplePath.Advance"/> does not go.</param>
public sealed class PathMeans(IReadOnlyList<PathMeasure> measures, PathReader read, double horizon = double.PositiveInfinity) : PathQuestion
{
    internal IReadOnlyList<PathMeasure> Measures => measures;

    internal override IReadOnlyList<Row> Answer(Simulator simulator)
    {
        Rounds rounds = new(simulator, FormattableString.Invariant($"means {horizon}"));
        var totals = new Tally[measures.Count];
        double[] Run(Block block)
        {
            var (tallies, values) = (new Tally[measures.Count], new double[measures.Count]);
            rounds.ForEachPath(block, horizon, path =>
            {
                Array.Clear(values);
                read(path, values);
                block.Meter.Spend(2 * values.Length);
                for (int index = 0; index < values.Length; index++)
                {
                    if (!double.IsNaN(values[index]))
                    {
                        tallies[index].Add(values[index]);
                    }
                }
            });
            return Tally.Pack(tallies);
        }

        return !measures.Any(measure => simulator.Wants(measure.Measure)) ? [] : rounds.Replicate(Run, block => Tally.AddPacked(totals, block), () =>
            [.. measures.Zip(totals, (measure, tally) => new Row(measure.Measure, tally.Interval(measure.Least, measure.Most), measure.At))]);
    }
}
