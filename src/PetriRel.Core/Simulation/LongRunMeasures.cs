using PetriRel.Numerics;
using PetriRel.Solving;

namespace PetriRel.Simulation;

/// <summary>Measures that follow from averages over a long time.</summary>
/// <param name="rows">Makes the rows from the averages. It is called after each round, to see whether they have reached the tolerance.</param>
public sealed class LongRunMeasures(Func<LongRunAverages, IEnumerable<Row>> rows) : PathQuestion
{
    private const int FirstRunsPerLane = 8;
    private const int FirstWarmUp = 500;

    internal override IReadOnlyList<Row> Answer(Simulator simulator)
    {
        var classes = ClosedClasses.Find(simulator.Net, simulator.Budget.Cancellation);
        try
        {
            return Answer(simulator, classes);
        }
        catch (PathTooLongException) when (classes is not null)
        {
            // Timing can bar the way to a class that the token game reaches.
            return Answer(simulator, null);
        }
    }

    /// <summary>Each round starts afresh with more and longer runs, since the bias of short ones would outlast their noise.</summary>
    private List<Row> Answer(Simulator simulator, ClosedClasses? classes)
    {
        var paths = simulator.NewPaths();
        LongRunLayout layout = new(simulator.Net);
        int mostRunsPerLane = Math.Max(FirstRunsPerLane, 100_000 / layout.Count);
        var (runsPerLane, warmUp) = ((double)FirstRunsPerLane, (double)FirstWarmUp);
        List<Row> reached = [];
        for (long spent = 0; ;)
        {
            var runs = new LongRun[Simulator.Lanes][];
            bool isWhole = simulator.InTime(lane => runs[lane] = [.. Enumerable.Range(0, (int)runsPerLane).Select(run =>
                new LongRun(paths[lane], layout, classes, (long)warmUp, scrambled: run % 2 == 1, simulator.PathLimit))]);
            if (!isWhole)
            {
                return reached;
            }

            LongRunAverages averages = new([.. runs.SelectMany(lane => lane)], layout, warmUp, simulator.Tolerance);
            reached = [.. rows(averages)];
            long cost = paths.Sum(path => path.Graph.Work) - spent;
            spent += cost;
            var (shortfall, affordable) = (simulator.Shortfall(reached, spent), (simulator.MostWork - spent) / cost);
            bool moreRunsOnly = averages.HasSeveralEnds && averages.IsSettled;
            if (shortfall <= 1 || affordable < 1.5 || (moreRunsOnly && runsPerLane >= mostRunsPerLane))
            {
                if (!averages.IsSettled)
                {
                    simulator.Warn("The net does not forget its start within the time that can be simulated, so some long-run measures are unknown.");
                }

                return reached;
            }

            simulator.ReportProgress(shortfall, affordable);
            double growth = Math.Min(Math.Max(2, 1.2 * shortfall), affordable);
            growth = Math.Min(growth > 200 ? 12 : growth, simulator.MostGrowth);
            double moreRuns = Math.Min(mostRunsPerLane, Math.Floor(runsPerLane * (moreRunsOnly ? growth : averages.IsSettled ? Math.Sqrt(growth) : 1)));
            (runsPerLane, warmUp) = (moreRuns, moreRunsOnly ? warmUp : warmUp * growth * runsPerLane / moreRuns);
        }
    }
}
