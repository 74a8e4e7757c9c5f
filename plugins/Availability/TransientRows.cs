using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Planning;
using PetriRel.Reachability;
using PetriRel.Solving;

namespace PetriRel.Plugins.Availability;

/// <summary>Finds the wanted rows of a transient analysis on one state space. A row that no method reaches has no value.</summary>
internal sealed class TransientRows(SolverContext context, StateSpace space, double tolerance)
{
    private readonly IReadOnlyList<double> times = context.Options.Numbers("times");
    private readonly Dictionary<(Series, double), Estimate> found = [];
    private readonly Dictionary<(Observable, bool), Quantity> quantities = [];

    public List<Row> Solve()
    {
        var series = Series.Wanted(context).ConvertAll(one => (Series: one, Quantity: QuantityOf(one)));
        series.AddRange(Markings.Of(context, space, most: 1000).Select(state => (
            new Series("probability", Reading.AtTime, new(ObservableKind.Up, state.Index), state.Key),
            new Quantity([.. Enumerable.Range(0, space.Count).Select(other => other == state.Index ? 1.0 : 0)]))));
        double discount = context.Options.Number("discount");
        try
        {
            // Fewer methods can count a clock's firings, so those quantities are a question of their own.
            foreach (var group in series.GroupBy(
                one => (IsDiscounted: discount > 0 && one.Series.Measure == "accumulated-reward", one.Quantity.PerFiring is null)))
            {
                var (process, own) = group.Key.IsDiscounted ? Discounted([.. group], discount) : (space.Process, group.ToList());
                Find(process, own);
            }
        }
        catch (OperationCanceledException) when (context.Planner.Budget.IsOutOfTime)
        {
            // The times so far stand.
        }

        return [.. series.SelectMany(one => times.Select(t => one.Series.RowAt(t, found.GetValueOrDefault((one.Series, t), Estimate.Unknown)))),
            .. Distributions()];
    }

    private Quantity QuantityOf(Series one)
    {
        bool isRate = one is { Measure: "reward" } && space.GrowthOf(one.Observable) is var growth && !IsPlain(growth, one.Keys[0].Name!);
        return quantities.TryGetValue((one.Observable, isRate), out var known) ? known : quantities[(one.Observable, isRate)] = isRate
            ? new(space.Reward(one.Keys[0].Name!))
            : space.GrowthOf(one.Observable) with { Relative = one.Observable.Kind == ObservableKind.Down };
    }

    /// <summary>Whether a reward has no impulses that can be paid.</summary>
    private bool IsPlain(Quantity growth, string reward) =>
        growth is { PerFiring: null, AtStart: 0 } && growth.Weights.AsSpan().SequenceEqual(space.Reward(reward));

    /// <summary>A present value is what is earned before a horizon that comes at the discount rate.</summary>
    private (ClockedProcess, List<(Series, Quantity)>) Discounted(List<(Series Series, Quantity Quantity)> series, double discount)
    {
        const int Ended = -1;
        var builder = new ProcessBuilder<int>(space.Process.Clocks);
        space.Process.Initial.ToList().ForEach(start => builder.Start(start.State, start.Chance));
        var process = builder.Build(
            state =>
            {
                if (state != Ended)
                {
                    builder.AddMoves(space.Process, state, move => move.Target);
                    builder.Add(Ended, discount);
                }
            },
            space.Process.WeightError,
            cancellation: context.Cancellation);
        double[]? Lifted(double[]? weights) => weights is null ? null : [.. builder.States.Select(state => state == Ended ? 0 : weights[state])];
        return (process, series.ConvertAll(one =>
            (one.Series, one.Quantity with { Weights = Lifted(one.Quantity.Weights)!, PerFiring = one.Quantity.PerFiring?.Select(Lifted).ToList() })));
    }

    private void Find(ClockedProcess process, List<(Series Series, Quantity Quantity)> series)
    {
        List<Quantity> Wanted(bool accumulated) =>
            [.. series.Where(one => times.Any(t => one.Series.IsAccumulatedAt(t) == accumulated)).Select(one => one.Quantity).Distinct()];
        List<Quantity> instant = Wanted(accumulated: false), summed = Wanted(accumulated: true);
        var plan = context.Planner.Plan(new TransientQuestion(process, instant, summed, tolerance));

        // What is found for the longest time often serves the others.
        foreach (var (index, t) in times.Index().Reverse())
        {
            context.ReportProgress("transient measures", 1 - ((index + 1.0) / times.Count));
            foreach (var (accumulated, asked) in new[] { (false, instant), (true, summed) })
            {
                var own = series.FindAll(one => one.Series.IsAccumulatedAt(t) == accumulated);
                Estimate[] Read(Estimate[] values) =>
                    [.. own.Select(one => values[asked.IndexOf(one.Quantity)] is var value && accumulated ? one.Quantity.Total(value) : value)];
                var best = own.Count == 0 ? null : plan.BestOfEach(
                    (values, _) => Read(values(t, accumulated)),
                    (one, value) => new Tolerance(tolerance, own[one].Quantity.Relative).Shortfall(own[one].Series.RowAt(t, value).Estimate));
                own.Zip(best ?? []).ToList().ForEach(one => found[(one.First.Series, t)] = one.Second);
            }
        }
    }

    /// <summary>The cdf of each accumulated reward. With impulses or a discount it is left to a simulation.</summary>
    private IEnumerable<Row> Distributions()
    {
        var (levels, search) = (context.Wants("cdf") ? context.Options.Numbers("levels") : [], new SolutionBuilder(context));
        var points = times.SelectMany(t => levels.Select(level => (Time: t, Level: level))).ToList();
        foreach (var (index, name) in levels.Count > 0 ? space.RewardNames.Index() : [])
        {
            var growth = space.GrowthOf(new(ObservableKind.Reward, index));
            var plan = !IsPlain(growth, name) || context.Options.Number("discount") > 0 ? null : context.Planner.Plan(new RewardQuestion(
                space.Process, growth.Weights,
                [.. points.Where(point => point.Time > 0).Select(point => new RewardPoint(point.Time, point.Level / point.Time))], tolerance));
            foreach (var (t, level) in points)
            {
                var above = plan is null ? Estimate.Unknown
                    : t == 0 ? Estimate.Exact(level < 0 ? 1 : 0)
                    : search.Find(() => plan.Best(tail => tail(new(t, level / t)), new Tolerance(tolerance)));
                var below = double.IsFinite(above.Error) ? (Estimate.Exact(1) - above).AsChance() : above;
                yield return new("cdf", below, new("reward", name), new("t", t), new("level", level));
            }
        }
    }
}
