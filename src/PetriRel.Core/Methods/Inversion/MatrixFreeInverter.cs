using PetriRel.Numerics;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Renewal.MatrixFree;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Methods.Inversion;

/// <summary>Answers a question without storing its kernel. Each method gives null where it does not apply or would cost too much.</summary>
internal sealed class MatrixFreeInverter(RenewalEquation question)
{
    // Contours made for one time are cheapest, until the times prove to be many.
    private const int MostExactTimes = 2, MostTries = 4, MostStages = 12;
    private const double Loosest = 1e-4;

    private static readonly double[] Loosenings = [1, 1e2, 1e4];

    private readonly Lazy<bool> suits = new(() => KernelLayout.Suits(question.Model, question.RewardStructure));
    private readonly Truncations parts = new(question);
    private readonly List<MatrixFreeStage> stages = [];
    private readonly Dictionary<Reach, PathBounds> bounds = [];
    private readonly HashSet<double> exactU = [], exactV = [];
    private readonly HashSet<(Span, Span?, double Looseness)> refused = [];
    private bool isPartial;
    private double looseness = 1;

    public string Describe(string method) => $"{method}, by iteration{(isPartial ? " on the likely states" : "")}";

    /// <summary>Each output at a point, which may be a U of infinity for totals. One with an infinite goal gets an infinite error.</summary>
    /// <param name="query">The point.</param>
    /// <param name="goal">The errors to aim for.</param>
    /// <param name="ahead">The same, with those that later calls are likely to have.</param>
    public Estimate[]? At(Query query, Goal goal, Goal? ahead = null) => !suits.Value || (query.OneOfMany && query.V is not null)
        ? null
        : Loosened(query with { U = query.U <= query.Slack ? 0 : query.U, V = query.V <= query.Slack ? 0 : query.V }, goal, ahead ?? goal);

    /// <summary>The first reading's share from each shift of some fixed paths, as a function of U up to a query.</summary>
    public List<(Shift Shift, Estimate[] Outputs)>? ByShift(FixedPaths paths, Query query, double error) => Shifted(paths, query, (_, _) => error);

    /// <summary>The same for paths that spend no time along U but that of their shifts.</summary>
    public List<(Shift Shift, Estimate[] Outputs)>? Steps(Shift horizon, double error) => Tried(() => StageOf(new FixedPaths(new(-1), horizon), horizon.U, (_, _) => error)?.AtZero());

    private static Span SpanOf(double time, HashSet<double> exact, bool oneOfMany) =>
        time == 0 || double.IsInfinity(time) || exact.Contains(time) || (!oneOfMany && exact.Count < MostExactTimes && exact.Add(time)) ? new(time) : new(Math.Pow(2, Math.Ceiling(Math.Log2(time))), 2);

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

    /// <summary>Fewer digits need fewer states, points and terms, and are still more than a simulation gives.</summary>
    private Estimate[]? Loosened(Query query, Goal goal, Goal ahead)
    {
        double[] factors = Array.FindAll(Loosenings, factor => factor >= looseness && (factor == 1 || factor * ahead(question.Powers - 1, 1) <= Loosest));
        Estimate[]? With(double factor) => Refined(query, (output, value) => factor * goal(output, value), (output, value) => factor * ahead(output, value), factor);
        var (used, found) = factors.Select(factor => (factor, Found: With(factor))).FirstOrDefault(attempt => attempt.Found is not null);
        if (found is null)
        {
            return null;
        }

        looseness = used;
        double loosest = factors[^1];
        if (query.V is null || used == loosest || found.Index().All(output => output.Item.Error <= 2 * loosest * goal(output.Index, output.Item.Value)))
        {
            return found;
        }

        // Near a kink it is terms that are short, and the cheapest points afford the most of them.
        stages.RemoveAll(stage => stage.Serves(query));
        return With(loosest) is { } loose ? [.. found.Zip(loose, (a, b) => a.Better(b))] : found;
    }

    /// <summary>The first errors rest on a survey's guess at the values, so a relative goal may need another stage.</summary>
    private Estimate[]? Refined(Query query, Goal goal, Goal ahead, double factor)
    {
        int[] outputs = [.. Enumerable.Range(0, question.Readings.Count * question.Powers)];
        var here = new PathBounds(question, new(query.U, query.V), parts.Whole);
        bool IsZero(int output) => here.Ceiling(output) == 0 || (query.U == 0 && (query.BeforeU || BeginsAtZero(question.Readings[output / question.Powers])));
        Estimate[] best = Array.ConvertAll(outputs, output => IsZero(output) ? Estimate.Exact(0) : new(0, double.PositiveInfinity, ErrorKind.Estimate));
        int[] wanted = Array.FindAll(outputs, output => !IsZero(output) && double.IsFinite(goal(output, 1)));
        double Needed(int output) => wanted.Contains(output) ? goal(output, Math.Max(Math.Abs(best[output].Value), best[output].Error / 1e4)) : double.PositiveInfinity;
        var stored = stages.FindLast(known => known.Serves(query) && Array.TrueForAll(wanted, output => double.IsFinite(known.Asked[output])));
        for (int tries = 0; tries < MostTries && wanted.Length > 0; tries++)
        {
            var stage = tries > 0 ? Add(query, (output, _) => Needed(output), factor) : stored ?? Add(query, ahead, factor);
            if (Tried(() => stage?.ByShift(query, goal)) is not [var (_, found)])
            {
                stages.RemoveAll(other => other == stage);
                break;
            }

            isPartial |= stage!.IsPartial;
            Array.ForEach(wanted, output => best[output] = double.IsFinite(best[output].Error) ? best[output].Better(found[output]) : found[output]);
            if (!Array.Exists(wanted, output => best[output].Error > 2 * Needed(output) && stage.Asked[output] > 1.5 * Needed(output)))
            {
                break;
            }
        }

        // What is still rough may lie on or near a step. Shifts cost many times more, so on a dear kernel they must have much to gain.
        double rough = stages.Count > 0 && stages[^1].IsDear ? 1e4 : 2;
        if (query is { V: null, U: > 0 and < double.PositiveInfinity } && question.Powers == 1 && Array.Exists(wanted, output => double.IsFinite(best[output].Error) && best[output].Error > rough * Needed(output))
            && Shifted(new LongDelays(query.U + query.Slack), query, (output, _) => Needed(output)) is { } terms)
        {
            Array.ForEach(wanted, output => best[output] = best[output].Better(terms.Aggregate(Estimate.Exact(0), (sum, term) => sum + term.Outputs[output])));
        }

        return Array.TrueForAll(wanted, output => double.IsFinite(best[output].Error)) ? best : null;
    }

    /// <summary>Whether every path first spends some time along U where a reading has no weight.</summary>
    private bool BeginsAtZero(Reading reading) => question.Model.Process.Clocks.All(clock => clock.Delay.Survival(0) == 1)
        && question.Model.Process.Initial.All(start => reading.Weights[start.State] == 0 && question.RewardStructure.OfState[start.State].U > 0);

    private PathBounds BoundsOf(Reach reach) => bounds.TryGetValue(reach, out var known) ? known : bounds[reach] = new(question, reach, parts.Whole);

    private MatrixFreeStage? StageOf(Shifting shifting, double reach, Goal goal) => MatrixFreeStage.Of(question, parts, BoundsOf(new(reach)), new(reach), null, goal, shifting);

    private List<(Shift Shift, Estimate[] Outputs)>? Shifted(Shifting shifting, Query query, Goal goal) =>
        Tried(() => StageOf(shifting, query.U, goal) is { } stage && stage.Affords(query) ? stage.ByShift(query, goal) : null);

    private MatrixFreeStage? Add(Query query, Goal wanted, double factor)
    {
        var (u, v) = (SpanOf(query.U, exactU, query.OneOfMany), query.V is { } second ? SpanOf(second, exactV, query.OneOfMany) : (Span?)null);
        if (refused.Contains((u, v, factor)) || Tried(() => MatrixFreeStage.Of(question, parts, BoundsOf(new(u.Reach, v?.Reach)), u, v, wanted)) is not { } stage || !stage.Affords(query))
        {
            refused.Add((u, v, factor));
            return null;
        }

        stages.RemoveRange(0, Math.Max(0, stages.Count + 1 - MostStages));
        stages.Add(stage);
        return stage;
    }
}
