using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;

namespace PetriRel.Numerics.Transforms.Inversion;

/// <summary>Gives a transform with some breaks split off as shifts up to a horizon; null if there are more shifts than allowed.</summary>
internal delegate ITransform? Expansion(Splitting splitting, Shift horizon, int mostShifts);

/// <summary>
/// Chooses how far to expand a transform. Few shifts are cheap and exact; many are dear, but by then the function is often smooth enough
/// to invert whole. So the cheap ways go first, and the best answer is kept.
/// </summary>
/// <param name="expand">The transform.</param>
/// <param name="splittings">The splittings that differ from each other for this transform.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class ExpandingInverter(Expansion expand, IReadOnlyCollection<Splitting> splittings, CancellationToken cancellation)
{
    public const int MostShifts = 5000;

    /// <summary>The most that one attempt may cost.</summary>
    public const double MostEffort = 3e10;

    // Polynomial pieces cancel each other, so past a few hundred shifts no digits are left.
    private static readonly (Splitting Splitting, int MostShifts, double MostCost, double Effort)[] Attempts =
    [
        (Splitting.All, 24, 3e8, 1e8),
        (Splitting.Steps, MostShifts, 5e8, 2e8),
        (Splitting.None, 1, MostEffort, 1e8),
        (Splitting.All, 300, 3e9, 5e8),
        (Splitting.Steps, MostShifts, MostEffort, 2e9),
        (Splitting.None, 1, MostEffort, 4e9),
    ];

    private readonly Dictionary<(Splitting, Shift), Inverter?> inverters = [];

    /// <summary>Whether an answer so far has needed shifts.</summary>
    public bool HasShifted { get; private set; }

    /// <summary>Each output at a point; null if every way would cost too much.</summary>
    public Estimate[]? At(Query query, Goal goal)
    {
        Estimate[]? best = null;
        foreach (var (splitting, mostShifts, mostCost, effort) in Attempts.Where(attempt => splittings.Contains(attempt.Splitting)))
        {
            if (InverterFor(splitting, query) is not { } inverter || inverter.Transform.Shifts.Count > mostShifts || inverter.CostOf(query) > mostCost)
            {
                continue;
            }

            var found = inverter.At(query, goal, effort);
            HasShifted |= splitting != Splitting.None;
            best = best is null ? found : [.. best.Zip(found, Better)];
            if (best.Index().All(output => output.Item.Error <= goal(output.Index, output.Item.Value)))
            {
                break;
            }
        }

        return best;
    }

    /// <summary>The one with the smaller error; if they contradict each other, an error that covers both.</summary>
    private static Estimate Better(Estimate a, Estimate b)
    {
        var better = a.Error <= b.Error ? a : b;
        double apart = Math.Abs(a.Value - b.Value);
        return apart > a.Error + b.Error ? better.Widened(apart + Math.Max(a.Error, b.Error)) : better;
    }

    private static double Octave(double time) => time > 0 ? Math.Pow(2, Math.Ceiling(Math.Log2(time))) : 0;

    private Inverter? InverterFor(Splitting splitting, Query query)
    {
        Shift horizon = splitting == Splitting.None ? default : new(Octave(query.U), Octave(query.V ?? 0));
        if (!inverters.TryGetValue((splitting, horizon), out var inverter))
        {
            var transform = expand(splitting, horizon, splitting == Splitting.All ? 300 : MostShifts);
            inverters[(splitting, horizon)] = inverter = transform is null ? null : new(transform, query.V is not null, cancellation);
        }

        return inverter;
    }
}
