using PetriRel.Solving;

namespace PetriRel.Simulation;

/// <summary>
/// Writes one number for each measure into <paramref name="readings"/>, which starts as zeros. NaN leaves the path out of that measure's mean.
/// </summary>
public delegate void PathReader(SamplePath path, Span<double> readings);

/// <summary>A row whose value is the mean of a number read off each path.</summary>
/// <param name="Measure">The row's measure.</param>
/// <param name="At">The row's keys.</param>
public sealed record PathMeasure(string Measure, params IReadOnlyList<Coordinate> At)
{
    /// <summary>The least possible reading. With both ends known, the error also covers readings too rare to be seen.</summary>
    public double Least { get; init; } = double.NegativeInfinity;

    /// <summary>The greatest possible reading.</summary>
    public double Most { get; init; } = double.PositiveInfinity;

    /// <summary>A measure whose readings lie from 0 to 1, such as 1 for an event and 0 for its absence.</summary>
    public static PathMeasure Fraction(string measure, params IReadOnlyList<Coordinate> at) => new(measure, at) { Least = 0, Most = 1 };
}

/// <summary>Measures that are means over independent paths.</summary>
/// <param name="measures">The rows.</param>
/// <param name="read">Reads one path.</param>
/// <param name="horizon">The time beyond which <see cref="SamplePath.Advance"/> does not go.</param>
public sealed class PathMeans(IReadOnlyList<PathMeasure> measures, PathReader read, double horizon = double.PositiveInfinity) : PathQuestion
{
    internal override IReadOnlyList<Row> Answer(Simulator simulator)
    {
        if (!measures.Any(measure => simulator.Wants(measure.Measure)))
        {
            return [];
        }

        // Each lane allocates on its own thread, which keeps the lanes out of each other's cache lines.
        var tallies = new Tally[Simulator.Lanes][];
        double[][] readings = new double[Simulator.Lanes][];
        void Read(int lane, SamplePath path)
        {
            var tally = tallies[lane] ??= new Tally[measures.Count];
            double[] values = readings[lane] ??= new double[measures.Count];
            Array.Clear(values);
            read(path, values);
            path.Graph.Work += values.Length / 4;
            for (int index = 0; index < values.Length; index++)
            {
                if (!double.IsNaN(values[index]))
                {
                    tally[index].Add(values[index]);
                }
            }
        }

        return simulator.Replicate(horizon, Read, () =>
            [.. measures.Select((measure, index) =>
                new Row(measure.Measure, Tally.Sum(tallies.Select(lane => lane[index])).Interval(measure.Least, measure.Most), measure.At))]);
    }
}
