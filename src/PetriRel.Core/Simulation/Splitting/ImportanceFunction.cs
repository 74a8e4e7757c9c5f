using PetriRel.Simulation.Engine;

namespace PetriRel.Simulation.Splitting;

/// <summary>
/// Learns the importance of each cell from pilot runs. These first spread evenly over all cells, each round reaching further than the last.
/// In the end the importance follows the committor, with a floor that keeps every cell visited, in case the pilot has underrated it.
/// </summary>
internal sealed class ImportanceFunction
{
    /// <summary>The visits of retrials for each of the main trial: those that follow the committor, and those of the floor.</summary>
    private const double AimedVisits = 10, SpreadVisits = 2;

    /// <summary>A cell that is visited this much less often than a failure happens is not explored, nor is one below <see cref="LeastVisits"/>.</summary>
    private const double Margin = 1e-4, LeastVisits = 1e-40;

    private const int MostRounds = 150, RoundsWithFailures = 3;

    private readonly CellTable cells;

    /// <param name="cells">The cells, which it fills.</param>
    /// <param name="window">The time of a round's main trial in a long run.</param>
    /// <param name="random">The random numbers.</param>
    /// <param name="meter">Counts the work.</param>
    /// <param name="mostWork">The work after which it makes do with what it has.</param>
    public ImportanceFunction(CellTable cells, double window, Random random, WorkMeter meter, double mostWork)
    {
        this.cells = cells;
        Splitter starting = new(cells, random, meter) { IsPilot = true }, aged = new(cells, random, meter) { IsPilot = true };
        if (double.IsInfinity(cells.Goal.Horizon))
        {
            // The hazards of a long run are those of units that are no longer new.
            aged.Skip(100 * window, anew: true);
        }

        long start = meter.Work;
        for (int round = 1, withFailures = 0; ; round++)
        {
            double visits = Play(starting, aged, window, meter, (long)(mostWork / 4));
            CellChain chain = new(cells, meter);
            double wanted = Math.Clamp(mostWork / 1000 / cells.All.Count, 8, 100), least = Math.Max(LeastVisits, Margin * chain.Failures);
            bool isExplored = cells.All.TrueForAll(cell => cell.Visits >= wanted / 2 || chain.Visits[cell.Index] < least);
            withFailures += chain.Failures > 0 ? 1 : 0;
            if ((isExplored && (withFailures > RoundsWithFailures || (withFailures == 0 && round > 2))) || round == MostRounds || meter.Work - start > mostWork)
            {
                Assign(chain, SpreadVisits / cells.All.Count, 1);
                (HasFoundFailure, HasMetEnd) = (chain.Failures > 0, starting.HasMetEnd || aged.HasMetEnd);
                return;
            }

            Assign(chain, wanted / visits, Margin);
        }
    }

    public bool HasFoundFailure { get; }

    /// <summary>Whether a marking was met that is never left.</summary>
    public bool HasMetEnd { get; }

    /// <summary>Plays a round, and gives the visits of its main trials.</summary>
    private double Play(Splitter starting, Splitter aged, double window, WorkMeter meter, long mostWork)
    {
        double MainVisits() => cells.All.Sum(cell => cell.Main.Visits);
        double before = MainVisits();
        meter.Allow(mostWork);
        try
        {
            for (int trials = 0; trials == 0 || (trials < 200 && MainVisits() - before < 200); trials++)
            {
                starting.Begin(double.IsFinite(cells.Goal.Horizon) ? cells.Goal.Horizon : aged.HasEnded ? window : window / 8);
                if (!aged.HasEnded)
                {
                    aged.Continue(window / 2);
                }

                if (!aged.HasEnded)
                {
                    aged.Skip(20 * window, anew: false);
                }
            }
        }
        catch (HistoryTooLongException)
        {
            // What was seen still counts, and the next round has better importances.
        }

        meter.Allow(long.MaxValue / 64);
        return Math.Max(200, MainVisits() - before);
    }

    /// <param name="chain">What is known.</param>
    /// <param name="floor">The least visits to each cell for each of the main trial.</param>
    /// <param name="margin">The floor holds down to this share of the failures.</param>
    private void Assign(CellChain chain, double floor, double margin)
    {
        double scale = chain.MeanCommittor > 0 ? AimedVisits / chain.MeanCommittor : 0;
        double most = chain.Failures > 0 ? Math.Max(scale / chain.Failures, floor / (margin * chain.Failures)) : floor / LeastVisits;
        foreach (var cell in cells.All)
        {
            double spread = chain.Visits[cell.Index] > 0 ? Math.Min(most, floor / chain.Visits[cell.Index]) : 0;
            cell.Importance = chain.IsUsual(cell) ? 1 : Math.Max(1, Math.Max(spread, scale * chain.Committor[cell.Index]));
        }

        // A cell that was reached but never left has no committor yet, so it keeps the importance of the history that comes in.
        foreach (var cell in cells.All.Where(cell => cell.Visits == 0 && margin == 1 && !cell.IsDown))
        {
            cell.Importance = 0;
        }

        foreach (var cell in cells.All)
        {
            cell.Forced = [.. cell.Moves.Where(move => move.Key.Class >= 0).GroupBy(move => move.Key.Class).Select(moves => Forced(cell, moves))
                .Where(own => own.Gain >= 1)];
            cell.ForcedRate = cell.Forced.Sum(own => own.Rate);
        }
    }

    /// <summary>The gain is a root mean square, so that a class which seldom leads far up is tried often enough.</summary>
    private static Forcing Forced(Cell cell, IGrouping<int, KeyValuePair<(int Class, Cell Target), double>> moves)
    {
        double count = moves.Sum(move => move.Value);
        double gain = Math.Sqrt(moves.Sum(move => move.Value / count * Math.Pow(Math.Max(0, (move.Key.Target.Importance / cell.Importance) - 1), 2)));
        return new(moves.Key, gain, gain * count / cell.Exposure);
    }
}
