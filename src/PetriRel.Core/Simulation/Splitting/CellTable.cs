using PetriRel.Numerics.Distributions;
using PetriRel.Simulation.Engine;

namespace PetriRel.Simulation.Splitting;

/// <summary>
/// Finds the cell of a state: by how many like nodes have each value, and by the bins of its clocks. Once there are too many such cells,
/// the rest are told apart only by the parts of <c>up</c>. Its size is limited, and only the pilot runs add to it.
/// </summary>
internal sealed class CellTable
{
    private const int MostCoarse = 1500;

    private readonly Dictionary<ulong, Cell> cells = [];
    private readonly int mostFine;
    private int fine;

    public CellTable(CompiledNet net, Goal goal, PlainPilot pilot)
    {
        (Net, Goal, Like) = (net, goal, new(net));
        Bins = new(net, Like, pilot, goal);
        mostFine = Math.Clamp(60_000 / Math.Max(1, Like.Members.Length), 300, 3000);
        CanBeForced = Array.ConvertAll(Like.Members, members => members.All(own => net.Delays[own]?.IsContinuous != false));
        HasUnlikelyChoices = net.Weighted.GroupBy(own => net.Net.Transitions[own].Priority, own => net.Transitions[own].Intensity)
            .Any(weights => weights.Count() > 1 && (weights.Any(double.IsNaN) || weights.Max() > 4 * weights.Min()));
    }

    public CompiledNet Net { get; }

    public Goal Goal { get; }

    public LikeNodes Like { get; }

    public AgeBins Bins { get; }

    public List<Cell> All { get; } = [];

    /// <summary>The pilot runs' weight of being down at the horizon, by the bin of time in which the retrial left the main trial.</summary>
    public double[] DownByBirth { get; } = new double[AgeBins.HorizonBins + 1];

    /// <summary>For each class, whether its transitions have a rate, a weight or a hazard.</summary>
    public bool[] CanBeForced { get; }

    /// <summary>Whether a choice among immediates can be unlikely, so that vanishing markings need cells too.</summary>
    public bool HasUnlikelyChoices { get; }

    /// <summary>Null for a state that has none.</summary>
    /// <param name="history">The state.</param>
    /// <param name="time">Its time.</param>
    /// <param name="mayAdd">Whether a new cell may be made.</param>
    /// <param name="wait">The time until it is in another bin.</param>
    public Cell? Find(History history, double time, bool mayAdd, out double wait)
    {
        wait = double.PositiveInfinity;
        var (ages, highest) = Bins.OfClocks(history.Clocks, ref wait);
        bool isDown = !history.IsVanishing && !history.Marking.IsUp;
        int bin = Bins.OfTime(time, ref wait);
        ulong late = Marking.Mix((ulong)(bin + (16 * Outlasting(history.Clocks, time)))), kind = history.IsVanishing ? 1UL : isDown ? 2UL : 3UL;
        ulong key = history.Marking.Hashes.Fine + Marking.Mix((ages << 2) + kind);
        history.Meter.Spend(8 + (history.Clocks.Count / 2));

        // Where a history ends at its first failure, one failure is as good as another.
        key = isDown && Goal.EndsAtFailure ? 0 : key;
        if (cells.TryGetValue(key + late, out var cell))
        {
            return cell;
        }

        if (mayAdd && (fine < mostFine || key == 0))
        {
            fine++;
            return Add(key, late, bin, isDown);
        }

        key = history.Marking.Hashes.Coarse + Marking.Mix(~(((ulong)highest << 2) + kind));
        return cells.TryGetValue(key + late, out cell) || !mayAdd || All.Count >= mostFine + MostCoarse ? cell : Add(key, late, bin, isDown);
    }

    /// <summary>How many fixed clocks end after the horizon. Whether a test or a repair comes before it decides who is down then.</summary>
    private int Outlasting(EventQueue clocks, double time)
    {
        int count = 0;
        for (int position = 0; Goal.IsAtHorizon && position < clocks.Count; position++)
        {
            count += Net.Delays[clocks.Transition(position)] is Deterministic && time + clocks.Left(position) > Goal.Horizon ? 1 : 0;
        }

        return count;
    }

    private Cell Add(ulong key, ulong late, int bin, bool isDown)
    {
        All.Add(cells[key + late] = new(All.Count, key, bin, isDown));
        return All[^1];
    }
}
