using PetriRel.Numerics;
using PetriRel.Solving;

namespace PetriRel.Simulation.Splitting;

/// <summary>A row that reads the outages of a history at or up to a time.</summary>
/// <param name="Measure">The row's measure.</param>
/// <param name="Outages">What it reads. Where a history ends at its first failure, being down is having failed.</param>
/// <param name="At">The row's keys, of which one is the time <c>t</c>.</param>
internal sealed record TimedReading(string Measure, OutageReading Outages, IReadOnlyList<Coordinate> At)
{
    /// <summary>An earlier time shares the histories of a later one while it has this share of the failures.</summary>
    private const double LeastShare = 0.2;

    public double Time { get; } = At.FirstOrDefault(key => key.Key == "t").Number ?? 0;

    public bool IsOfUp => Outages is OutageReading.Up or OutageReading.UpShare;

    /// <summary>The rows of those readings that the histories up to the last of their times serve well.</summary>
    public static IReadOnlyList<Row> Solve(List<TimedReading> readings, Goal goal, SplitRun run) => run.ByHorizon(
        [.. readings.Select(reading => reading.Reader(goal)), score => score.Failures[^1],
            .. readings.Select(reading => (reading with { Outages = OutageReading.Failures }).Reader(goal))],
        (means, found) =>
        [
            .. from own in readings.Index()
               where own.Item.Time == goal.Horizon || means[readings.Count + 1 + own.Index] >= LeastShare * means[readings.Count]
               select own.Item.RowOf(found[own.Index]),
        ]);

    public Row RowOf(Estimate down) =>
        new(Measure, !down.HasValue || Outages == OutageReading.Failures ? down : (IsOfUp ? Estimate.Exact(1) - down : down).Within(0, 1), At);

    private Func<Score, double> Reader(Goal goal)
    {
        int index = Array.IndexOf(goal.Times, Time);
        return goal.IsAtHorizon ? score => score.DownAtHorizon
            : goal.EndsAtFailure || Outages == OutageReading.Failures ? score => score.Failures[index]
            : score => score.DownTime[index] / Time;
    }
}
