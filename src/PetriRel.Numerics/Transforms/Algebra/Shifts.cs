using PetriRel.Numerics.Planning;

namespace PetriRel.Numerics.Transforms.Algebra;

/// <summary>A delay along the two axes of a transform: the factor e^(−s·U − w·V).</summary>
internal readonly record struct Shift(double U, double V)
{
    public bool IsZero => U == 0 && V == 0;
}

/// <summary>
/// All sums of some shifts up to a horizon, smallest first. Kept as formal variables, they take the steps and kinks
/// out of a transform. Sums that differ only by rounding are one, so that 0.1 + 0.2 lands on 0.3.
/// </summary>
internal sealed class Shifts
{
    /// <summary>Stands for a shift past the horizon.</summary>
    public const int Beyond = -1;

    private readonly Shift horizon;
    private readonly List<Shift> sums = [];
    private readonly Dictionary<(long U, long V), int> cells = [];

    private Shifts(Shift horizon)
    {
        this.horizon = horizon;
        Add(default);
    }

    /// <summary>Only the shift of 0.</summary>
    public static Shifts None { get; } = new(default);

    public int Count => sums.Count;

    public Shift this[int index] => sums[index];

    /// <summary>The largest shift along each axis.</summary>
    public Shift Extent { get; private set; }

    /// <summary>Null if there would be more sums than allowed.</summary>
    public static Shifts? Generate(IEnumerable<Shift> generators, Shift horizon, int most)
    {
        var found = new Shifts(horizon);
        foreach (var step in generators.OrderBy(found.Height).Where(found.IsWithin))
        {
            int known = found.Find(step);
            if (known == 0)
            {
                return null;
            }

            for (int index = 0; known == Beyond && index < found.Count; index++)
            {
                var sum = new Shift(found[index].U + step.U, found[index].V + step.V);
                if (found.IsWithin(sum) && found.Find(sum) == Beyond && found.Add(sum) > most)
                {
                    return null;
                }
            }
        }

        var sorted = new Shifts(horizon);
        foreach (var sum in found.sums.Skip(1).OrderBy(found.Height))
        {
            sorted.Add(sum);
        }

        return sorted;
    }

    /// <summary>A positive size that adds up as shifts do.</summary>
    public double HeightOf(int index) => Height(sums[index]);

    public int Find(Shift shift)
    {
        if (!IsWithin(shift))
        {
            return Beyond;
        }

        var (u, v) = CellOf(shift);
        foreach (int across in (ReadOnlySpan<int>)[0, -1, 1])
        {
            foreach (int down in (ReadOnlySpan<int>)[0, -1, 1])
            {
                if (cells.TryGetValue((u + across, v + down), out int index))
                {
                    return index;
                }
            }
        }

        return Beyond;
    }

    public int Sum(int a, int b) => Find(new(sums[a].U + sums[b].U, sums[a].V + sums[b].V));

    private static long Cell(double value, double limit) => limit == 0 ? 0 : (long)Math.Round(value / limit * (8 / Policy.SameInstant));

    private bool IsWithin(Shift shift) => shift.U <= horizon.U * (1 + (2 * Policy.SameInstant)) && shift.V <= horizon.V * (1 + (2 * Policy.SameInstant));

    private double Height(Shift shift) => (horizon.U == 0 ? 0 : shift.U / horizon.U) + (horizon.V == 0 ? 0 : shift.V / horizon.V);

    private (long U, long V) CellOf(Shift shift) => (Cell(shift.U, horizon.U), Cell(shift.V, horizon.V));

    private int Add(Shift shift)
    {
        cells[CellOf(shift)] = sums.Count;
        sums.Add(shift);
        Extent = new(Math.Max(Extent.U, shift.U), Math.Max(Extent.V, shift.V));
        return sums.Count;
    }
}
