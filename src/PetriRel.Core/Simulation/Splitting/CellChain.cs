using PetriRel.Simulation.Engine;

namespace PetriRel.Simulation.Splitting;

/// <summary>
/// The Markov chain that the pilot runs have seen among the cells. It gives how often each cell is visited, and its committor:
/// the score to expect from there before the history is back in the cells where it usually is.
/// </summary>
internal sealed class CellChain
{
    /// <summary>Gauss-Seidel stops after this many sweeps. What lies further ahead is too costly to aim at.</summary>
    private const int MostSweeps = 200;

    private readonly List<Cell> cells;
    private readonly double[] stays;
    private readonly bool[] isUsual;

    public CellChain(CellTable table, WorkMeter meter)
    {
        cells = table.All;
        (stays, isUsual) = (new double[cells.Count], Usual(cells));
        var moves = cells.Select(MovesOf).ToArray();
        Visits = VisitsBy(moves, meter);

        // The chain has no memory, and would let a state last to the horizon that a fixed repair or a test must end. So some early bins may lead nowhere.
        double down = table.DownByBirth.Sum();
        int firstBin = Enumerable.Range(0, table.DownByBirth.Length).FirstOrDefault(bin => table.DownByBirth[..(bin + 1)].Sum() > 1e-3 * down);
        moves = [.. cells.Select(cell => Array.FindAll(moves[cell.Index], move => cell.Late >= firstBin || cells[move.Target].Late == cell.Late))];
        double[] visits = firstBin == 0 ? Visits : VisitsBy(moves, meter);

        static double Share(double part, double whole) => part > 0 && whole > 0 ? part / whole : 0;
        double Total(Func<Cell, double> score) => cells.Sum(cell => visits[cell.Index] * Share(score(cell), cell.Visits));
        var (events, downTime) = (Total(cell => cell.Scored.Events), Total(cell => cell.Scored.DownTime));
        Committor = Solve(
            moves, cell => isUsual[cell.Index] ? 0 : Share(Share(cell.Scored.Events, events) + Share(cell.Scored.DownTime, downTime), cell.Visits), meter);
        (Failures, MeanCommittor) = (events, visits.Zip(Committor, (often, score) => often * score).Sum());
    }

    /// <summary>The sum of the committor over all visits, for each of the main trial.</summary>
    public double MeanCommittor { get; }

    /// <summary>The visits to each cell for each visit of the main trial to any.</summary>
    public double[] Visits { get; }

    /// <summary>The committor, in units of the score for each visit of the main trial.</summary>
    public double[] Committor { get; }

    /// <summary>The failures for each visit of the main trial; 0 if none has been seen.</summary>
    public double Failures { get; }

    public bool IsUsual(Cell cell) => isUsual[cell.Index];

    /// <summary>The up cells in which the main trial spends half its time, and any other in which it spends a twentieth.</summary>
    private static bool[] Usual(List<Cell> cells)
    {
        double total = cells.Sum(cell => cell.Main.Time), covered = 0;
        HashSet<ulong> usual = [];
        foreach (var (key, time) in cells.Where(cell => !cell.IsDown).AggregateBy(cell => cell.MarkingKey, 0.0, (sum, cell) => sum + cell.Main.Time)
            .OrderByDescending(own => own.Value))
        {
            usual.UnionWith(time > 0 && (covered < total / 2 || time > total / 20) ? [key] : []);
            covered += time;
        }

        return [.. cells.Select(cell => usual.Contains(cell.MarkingKey))];
    }

    private double[] VisitsBy((int Target, double Chance)[][] moves, WorkMeter meter)
    {
        // The first cell holds the start of every main trial.
        double mainVisits = cells.Sum(cell => cell.Main.Visits);
        var sources = moves.SelectMany((own, source) => own.Select(move => (move.Target, Move: (source, move.Chance))))
            .ToLookup(own => own.Target, own => own.Move);
        return Solve([.. cells.Select(cell => sources[cell.Index].ToArray())], cell => isUsual[cell.Index] || cell.Index == 0
            ? cell.Main.Visits / mainVisits
            : 0, meter);
    }

    private (int Target, double Chance)[] MovesOf(Cell cell)
    {
        var counts = cell.Moves.AggregateBy(move => move.Key.Target.Index, 0.0, (sum, move) => sum + move.Value).ToList();

        // The moves are estimates, so they may add up to more or less than the visits.
        double total = Math.Max(cell.Visits / 2, cell.Ends + counts.Sum(move => move.Value));
        stays[cell.Index] = total > 0 ? Math.Min(1 - (1.0 / MostSweeps), counts.Find(move => move.Key == cell.Index).Value / total) : 0;
        return [.. counts.Where(move => move.Key != cell.Index).Select(move => (move.Key, move.Value / total))];
    }

    /// <summary>Solves x = b + M x outside the usual cells, where x = b.</summary>
    private double[] Solve((int Other, double Chance)[][] matrix, Func<Cell, double> known, WorkMeter meter)
    {
        double[] given = [.. cells.Select(known)], values = [.. given];
        bool isMoving = true;
        for (int sweep = 0; sweep < MostSweeps && isMoving; sweep++)
        {
            isMoving = false;
            for (int step = 0; step < values.Length; step++)
            {
                int cell = sweep % 2 == 0 ? step : values.Length - 1 - step;
                double sum = given[cell];
                foreach (var (other, chance) in isUsual[cell] ? [] : matrix[cell])
                {
                    sum += chance * values[other];
                }

                sum /= isUsual[cell] ? 1 : 1 - stays[cell];
                (isMoving, values[cell]) = (isMoving || sum > 1.002 * values[cell], sum);
            }

            meter.Spend(matrix.Sum(row => 1 + (row.Length / 3)));
        }

        return values;
    }
}
