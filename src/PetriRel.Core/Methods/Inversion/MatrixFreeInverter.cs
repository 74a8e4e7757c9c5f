using PetriRel.Numerics;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Renewal.MatrixFree;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Methods.Inversion;

/// <summary>Answers a question without storing its kernel. Each method gives null where it does not apply or would cost too much.</summary>
/// <param name="question">The question.</param>
/// <param name="truncated">Hears that a value was found on a truncated kernel.</param>
internal sealed class MatrixFreeInverter(RenewalEquation question, Action? truncated = null)
{
    // Contours made for one time are cheapest, until the times prove to be many.
    private const int MostExactTimes = 2, MostTries = 4, MostStages = 12;

    private readonly Lazy<bool> suits =
        new(() => question.Readings.All(reading => reading.PerFiring is null) && KernelLayout.Suits(question.Model, question.RewardStructure));
    private readonly Truncations parts = new(question);
    private readonly List<MatrixFreeStage> stages = [];
    private readonly Dictionary<Reach, PathBounds> bounds = [];
    private readonly HashSet<double> exactU = [], exactV = [];
    private readonly HashSet<(Span, Span?, double Looseness)> refused = [];

    /// <summary>The factor by which the goals had to be loosened. Later points begin there.</summary>
    public double Looseness { get; private set; } = 1;

    /// <summary>Each output at a point, which may be a U of infinity for totals. One with an infinite goal gets an infinite error.</summary>
    /// <param name="query">The point.</param>
    /// <param name="goal">The errors to aim for.</param>
    /// <param name="ahead">The same, with those that later calls are likely to have.</param>
    /// <param name="factor">Loosens both.</param>
    public Estimate[]? At(Query query, Goal goal, Goal ahead, double factor)
    {
        var found = suits.Value && !(query.OneOfMany && query.V is not null) ? Refined(Snapped(query), goal, ahead, factor) : null;
        Looseness = found is null ? Looseness : factor;
        return found;
    }

    /// <summary>The same with looser goals than before, on new contours.</summary>
    public Estimate[]? Afresh(Query query, Goal goal, Goal ahead, double factor)
    {
        if (factor <= Looseness)
        {
            return null;
        }

        stages.RemoveAll(stage => stage.Serves(Snapped(query)));
        return Refined(Snapped(query), goal, ahead, factor);
    }

    /// <summary>Each output with the long fixed delays as shifts, for a point whose error suggests that it lies on or near a step.</summary>
    public Estimate[]? WithLongDelays(Query query, Goal goal, IReadOnlyList<Estimate> best)
    {
        double Needed(int output) => best[output].Error is > 0 and < double.PositiveInfinity
            ? Looseness * goal(output, SizeOf(best[output]))
            : double.PositiveInfinity;

        // Shifts cost many times more, so on a dear kernel they must have much to gain.
        double rough = stages.Count > 0 && stages[^1].IsDear ? 1e4 : 2;
        return Snapped(query).U is > 0 and < double.PositiveInfinity && question.Powers == 1
            && best.Index().Any(output => output.Item.Error > rough * Needed(output.Index))
            && Shifted(new LongDelays(query.U + query.Slack), query, (output, _) => Needed(output)) is { } terms
            ? [.. best.Select((_, output) => double.IsFinite(Needed(output))
                ? terms.Aggregate(Estimate.Exact(0), (sum, term) => sum + term.Outputs[output])
                : Estimate.Unknown)]
            : null;
    }

    /// <summary>The first reading's share from each shift of some fixed paths, as a function of U up to a query.</summary>
    public List<(Shift Shift, Estimate[] Outputs)>? ByShift(FixedPaths paths, Query query, double error) => Shifted(paths, query, (_, _) => error);

    /// <summary>The same for paths that spend no time along U but that of their shifts.</summary>
    public List<(Shift Shift, Estimate[] Outputs)>? Steps(Shift horizon, double error) =>
        Tried(() => StageOf(new FixedPaths(new(-1), horizon), horizon.U, (_, _) => error)?.AtZero());

    private static Query Snapped(Query query) => query with { U = query.U <= query.Slack ? 0 : query.U, V = query.V <= query.Slack ? 0 : query.V };

    /// <summary>The size on which to base a relative goal. A value that is lost in its error is taken to be a few digits below that.</summary>
    private static double SizeOf(Estimate value) => Math.Max(Math.Abs(value.Value), value.Error / 1e4);

    private static Span SpanOf(double time, HashSet<double> exact, bool oneOfMany) =>
        time == 0 || double.IsInfinity(time) || exact.Contains(time) || (!oneOfMany && exact.Count < MostExactTimes && exact.Add(time))
            ? new(time)
            : new(Math.Pow(2, Math.Ceiling(Math.Log2(time))), 2);

    private T? Tried<T>(Func<T?> find)
        where T : class
    {
        try
        {
            return suits.Value ? find() : null;
        }
        catch (OutOfReachException)
        {
            return null;
        }
    }

    /// <summary>The first errors rest on a guess at the values, so a relative goal may need another stage.</summary>
    private Estimate[]? Refined(Query query, Goal tightGoal, Goal tightAhead, double factor)
    {
        Goal goal = (output, value) => factor * tightGoal(output, value), ahead = (output, value) => factor * tightAhead(output, value);
        int[] outputs = [.. Enumerable.Range(0, question.Readings.Count * question.Powers)];
        var here = new PathBounds(question, new(query.U, query.V), parts.Whole);
        bool IsZero(int output) => here.Ceiling(output) == 0 || (query.U == 0 && (query.BeforeU || BeginsAtZero(question.Readings[output / question.Powers])));
        Estimate[] best = Array.ConvertAll(outputs, output => IsZero(output) ? Estimate.Exact(0) : Estimate.Unknown);
        int[] wanted = Array.FindAll(outputs, output => !IsZero(output) && double.IsFinite(goal(output, 1)));
        double Needed(int output) => wanted.Contains(output) ? goal(output, SizeOf(best[output])) : double.PositiveInfinity;
        var stored = stages.FindLast(known => known.Serves(query) && Array.TrueForAll(wanted, output => double.IsFinite(known.Asked[output])));
        for (int tries = 0; tries < MostTries && wanted.Length > 0; tries++)
        {
            var stage = tries > 0 ? Add(query, (output, _) => Needed(output), factor) : stored ?? Add(query, ahead, factor);
            if (Tried(() => stage?.ByShift(query, goal)) is not [var (_, found)])
            {
                stages.RemoveAll(other => other == stage);
                break;
            }

            if (stage!.IsPartial)
            {
                truncated?.Invoke();
            }

            Array.ForEach(wanted, output => best[output] = double.IsFinite(best[output].Error) ? best[output].Better(found[output]) : found[output]);
            if (!Array.Exists(wanted, output => best[output].Error > 2 * Needed(output) && stage.Asked[output] > 1.5 * Needed(output)))
            {
                break;
            }
        }

        return Array.TrueForAll(wanted, output => double.IsFinite(best[output].Error)) ? best : null;
    }

    /// <summary>Whether every path first spends some time along U where a reading has no weight.</summary>
    private bool BeginsAtZero(Reading reading) => question.Model.Process.Clocks.All(clock => clock.Delay.Survival(0) == 1)
        && question.Model.Process.Initial.All(start => reading.Weights[start.State] == 0 && question.RewardStructure.OfState[start.State].U > 0);

    private PathBounds BoundsOf(Reach reach) => bounds.TryGetValue(reach, out var known) ? known : bounds[reach] = new(question, reach, parts.Whole);

    private MatrixFreeStage? StageOf(Shifting shifting, double reach, Goal goal) =>
        MatrixFreeStage.Of(question, parts, BoundsOf(new(reach)), new(reach), null, goal, shifting);

    private List<(Shift Shift, Estimate[] Outputs)>? Shifted(Shifting shifting, Query query, Goal goal) =>
        Tried(() => StageOf(shifting, query.U, goal) is { } stage && stage.Affords(query) ? stage.ByShift(query, goal) : null);

    private MatrixFreeStage? Add(Query query, Goal wanted, double factor)
    {
        var (u, v) = (SpanOf(query.U, exactU, query.OneOfMany), query.V is { } second ? SpanOf(second, exactV, query.OneOfMany) : (Span?)null);
        if (refused.Contains((u, v, factor))
            || Tried(() => MatrixFreeStage.Of(question, parts, BoundsOf(new(u.Reach, v?.Reach)), u, v, wanted)) is not { } stage || !stage.Affords(query))
        {
            refused.Add((u, v, factor));
            return null;
        }

        stages.RemoveRange(0, Math.Max(0, stages.Count + 1 - MostStages));
        stages.Add(stage);
        return stage;
    }
}
