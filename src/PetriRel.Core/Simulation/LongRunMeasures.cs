using PetriRel.Numerics;
using PetriRel.Simulation.Engine;
using PetriRel.Solving;

namespace PetriRel.Simulation;

/// <summary>Measures that follow from averages over a long time.</summary>
/// <param name="rows">Makes the rows from the averages. It is called after each round, to see whether they have reached the tolerance.</param>
public sealed class LongRunMeasures(Func<LongRunAverages, IEnumerable<Row>> rows) : PathQuestion
{
    private const int FirstRuns = 256, FirstWarmUp = 500;

    internal IEnumerable<Row> RowsOf(LongRunAverages averages) => rows(averages);

    internal override IReadOnlyList<Row> Answer(Simulator simulator)
    {
        var classes = ClosedClasses.Find(simulator.Net.Net, simulator.Budget.Cancellation);
        try
        {
            return Answer(simulator, classes);
        }
        catch (HistoryTooLongException) when (classes is not null)
        {
            // Timing can bar the way to a class that the token game reaches.
            return Answer(simulator, null);
        }
    }

    /// <summary>Each round starts afresh with more and longer runs, since the bias of short ones would outlast their noise.</summary>
    private List<Row> Answer(Simulator simulator, ClosedClasses? classes)
    {
        LongRunLayout layout = new(simulator.Net.Net);
        Rounds rounds = new(simulator, "long run");
        int mostRuns = Math.Max(FirstRuns, 3_200_000 / layout.Count), size = LongRun.Head + (3 * layout.Count);
        var (runs, warmUp, growth) = ((double)FirstRuns, (double)FirstWarmUp, 0.0);
        double[] Play(Block block)
        {
            SamplePath path = new(simulator.Net, block.Random, block.Meter);
            return [.. Enumerable.Range(0, (int)block.Count)
                .SelectMany(run => LongRun.Play(path, layout, classes, (long)warmUp, run % 2 == 1, simulator.PathLimit))];
        }

        List<Row> reached = [];
        while (rounds.Run(runs, growth * rounds.LastWork, Play) is { } blocks)
        {
            LongRunAverages averages = new(
                [.. blocks.SelectMany(
                    block => Enumerable.Range(0, block.Length / size).Select(run => new LongRun(new(block, run * size, size), layout.Count)))],
                layout, warmUp, simulator.Tolerance);
            reached = [.. rows(averages)];
            var (shortfall, affordable) = (simulator.Shortfall(reached, rounds.Spent), (simulator.MostWork - rounds.Spent) / rounds.LastWork);
            bool moreRunsOnly = averages.HasSeveralEnds && averages.IsSettled;
            if (shortfall <= 1 || affordable < 1.5 || (moreRunsOnly && runs >= mostRuns))
            {
                if (!averages.IsSettled && shortfall > 1)
                {
                    simulator.Warn("The net does not forget its start within the time that can be simulated, so some long-run measures are unknown.");
                }

                break;
            }

            growth = Math.Min(Math.Min(Math.Max(2, 1.2 * shortfall), affordable), averages.IsSettled
                ? rounds.MostGrowth(rounds.LastWork)
                : Math.Min(12, rounds.MostGrowth(rounds.LastWork)));
            double more = Math.Min(mostRuns, runs * (moreRunsOnly ? growth : averages.IsSettled ? Math.Sqrt(growth) : 1));
            more = Rounds.LeastBlocks * Math.Floor(more / Rounds.LeastBlocks);
            (runs, warmUp) = (more, moreRunsOnly ? warmUp : warmUp * growth * runs / more);
        }

        return reached;
    }
}
