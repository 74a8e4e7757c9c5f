using PetriRel.Numerics;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Numerics.Transforms.Inversion;

namespace PetriRel.Methods.Inversion;

/// <summary>Gives a transform with some breaks split off as shifts up to a horizon; null if there are more shifts than allowed.</summary>
/// <remarks>With <c>onlyLong</c>, delays that are short against the horizon are not split, and it is null if that is all of them or none.</remarks>
internal delegate ITransform? Expansion(Splitting splitting, Shift horizon, int mostShifts, bool onlyLong);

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
    public const double MostEffort = 1.5e10;

    private const int FewShifts = 24;

    // Polynomial pieces cancel each other, so past a few hundred shifts no digits are left.
    private static readonly (Splitting Splitting, int MostShifts, double MostCost, double Effort, bool OnlyLong)[] Attempts =
    [
        (Splitting.All, FewShifts, 3e8, 1e8, false),
        (Splitting.Steps, MostShifts, 5e8, 2e8, false),
        (Splitting.Steps, FewShifts, 1e9, 1e8, true),
        (Splitting.None, 1, MostEffort, 1e8, false),
        (Splitting.All, 300, 3e9, 5e8, false),
        (Splitting.Steps, MostShifts, MostEffort, 2e9, false),
        (Splitting.None, 1, MostEffort, 4e9, false),
    ];

    private readonly OrderedDictionary<(Splitting Splitting, Shift Horizon, bool OnlyLong), Inverter?> inverters = [];
    private bool hasShifted;

    /// <summary>A method's name, with the shifts if an answer so far has used any.</summary>
    public string Describe(string method) => hasShifted ? $"{method}, with its steps and kinks as exact shifts" : method;

    /// <summary>Each output at a point; null if every way would cost too much.</summary>
    public Estimate[]? At(Query query, Goal goal)
    {
        bool Meets(Estimate[] found, double slack) => found.Index().All(output => output.Item.Error <= slack * goal(output.Index, output.Item.Value));
        Estimate[]? best = null;
        bool isDownToRounding = false;
        foreach (var (splitting, mostShifts, usualCost, effort, onlyLong) in Attempts.Where(attempt => splittings.Contains(attempt.Splitting)))
        {
            // No effort gets past the rounding, as a goal of 1e-15, or a relative one for a true 0, would need.
            if (isDownToRounding && effort > 1e9)
            {
                break;
            }

            // An error this wide is within quick reach of a simulation.
            double mostCost = goal(0, 0) is >= 5e-4 and < 1 ? Math.Min(usualCost, 1.5e9) : usualCost;
            if (InverterFor(splitting, query, onlyLong) is not { } own || own.Transform.Shifts.Count > mostShifts || own.Transform.Cost > mostCost / 200 || own.CostOf(query) > mostCost)
            {
                continue;
            }

            // The last two digits are not worth a long wait.
            if (own.FurtherCostOf(query) > mostCost / 5 && best is not null && Meets(best, 100))
            {
                continue;
            }

            // The points found for a later horizon may already hold the answer.
            var inverter = inverters.Where(other => other.Key.Splitting == splitting && !other.Key.OnlyLong && !onlyLong
                    && other.Key.Horizon.U >= query.U + query.Slack && other.Key.Horizon.V >= (query.V + query.Slack ?? 0))
                .Select(other => other.Value).OfType<Inverter>().Prepend(own).MinBy(other => other.FurtherCostOf(query))!;
            var found = inverter.At(query, goal, effort);
            hasShifted |= inverter.Transform.Shifts.Count > 1;
            best = best is null ? found : [.. best.Zip(found, (a, b) => a.Better(b))];

            // Steps, once shifted, leave the least rounding: polynomial pieces cancel, and an unshifted step spreads its own to earlier times.
            isDownToRounding |= inverter.IsDownToRounding && ((splitting == Splitting.Steps && !onlyLong) || found.All(output => output.Error <= 1e-11 * Math.Abs(output.Value)));

            // What a few shifts leave rough at their full effort is no smoother without them.
            if (Meets(best, 1) || (splitting == Splitting.Steps && usualCost == MostEffort && own.Transform.Shifts.Count <= FewShifts && Meets(best, 1e4)))
            {
                break;
            }
        }

        return best;
    }

    private static double Octave(double time) => time > 0 ? Math.Pow(2, Math.Ceiling(Math.Log2(time))) : 0;

    private Inverter? InverterFor(Splitting splitting, Query query, bool onlyLong)
    {
        Shift horizon = splitting == Splitting.None ? default : new(Octave(query.U + query.Slack), Octave(query.V + query.Slack ?? 0));
        if (!inverters.TryGetValue((splitting, horizon, onlyLong), out var inverter))
        {
            var transform = expand(splitting, horizon, splitting == Splitting.All ? 300 : MostShifts, onlyLong);
            inverters[(splitting, horizon, onlyLong)] = inverter = transform is null ? null : new(transform, query.V is not null, cancellation);
        }

        return inverter;
    }
}
