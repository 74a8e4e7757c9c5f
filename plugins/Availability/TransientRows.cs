using PetriRel.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Planning;
using PetriRel.Reachability;
using PetriRel.Solving;

namespace PetriRel.Plugins.Availability;

/// <summary>Finds the wanted rows of a transient analysis on one state space.</summary>
internal sealed class TransientRows
{
    private readonly SolverContext context;
    private readonly StateSpace space;
    private readonly double tolerance;
    private readonly List<Series> series = [];

    public TransientRows(SolverContext context, StateSpace space, double tolerance)
    {
        (this.context, this.space, this.tolerance) = (context, space, tolerance);
        Lazy<Quantity> Share(bool isUp) => new(() => new(Array.ConvertAll(space.Up(), up => up == isUp ? 1.0 : 0), Relative: !isUp));
        var (upShare, downShare) = (Share(isUp: true), Share(isUp: false));
        var rewards = space.RewardNames.Select(name => (Key: new Coordinate("reward", name), Rate: new Lazy<Quantity>(() => new(space.Reward(name))))).ToList();

        Add("availability", Reading.AtTime, upShare);
        Add("unavailability", Reading.AtTime, downShare);
        Add("interval-availability", Reading.Average, upShare);
        rewards.ForEach(reward => Add("reward", Reading.AtTime, reward.Rate, reward.Key));
        rewards.ForEach(reward => Add("accumulated-reward", Reading.Integral, reward.Rate, reward.Key));
        space.PlaceNames.ToList().ForEach(name => Add("tokens", Reading.AtTime, new(() => new(space.Tokens(name))), new Coordinate("place", name)));
    }

    private enum Reading
    {
        AtTime,
        Integral,
        Average,
    }

    /// <summary>A row that no method reaches has no value.</summary>
    public List<Row> Solve()
    {
        var times = context.Options.Numbers("times");
        List<Quantity> Wanted(Reading unlike) => [.. series.Where(one => one.Reading != unlike).Select(one => one.Quantity).Distinct()];
        List<Quantity> instant = Wanted(unlike: Reading.Integral), summed = Wanted(unlike: Reading.AtTime);
        var plan = context.Planner.Plan(new TransientQuestion(space.Process, instant, summed, tolerance));
        Dictionary<(Series, double), Estimate> found = [];
        void Find(double t, bool accumulated)
        {
            var (own, quantities) = (series.FindAll(one => one.IsAccumulatedAt(t) == accumulated), accumulated ? summed : instant);
            Estimate[] Read(Estimate[] values) => [.. own.Select(one => one.From(values[quantities.IndexOf(one.Quantity)], t))];
            var best = own.Count == 0 ? null : plan.BestOfEach(
                (values, _) => Read(values(t, accumulated)), (index, value) => new Tolerance(tolerance, own[index].Quantity.Relative).Shortfall(value));
            foreach (var (one, value) in own.Zip(best ?? []))
            {
                found[(one, t)] = value;
            }
        }

        try
        {
            // What is found for the longest time often serves the others.
            for (int index = times.Count - 1; index >= 0; index--)
            {
                context.ReportProgress("transient measures", 1 - ((index + 1.0) / times.Count));
                Find(times[index], accumulated: false);
                Find(times[index], accumulated: true);
            }
        }
        catch (OperationCanceledException) when (context.Planner.Budget.IsOutOfTime)
        {
            // The times so far stand.
        }

        return [.. series.SelectMany(
            one => times.Select(t => new Row(one.Measure, found.GetValueOrDefault((one, t), Estimate.Unknown), [.. one.Keys, new("t", t)])))];
    }

    private void Add(string measure, Reading reading, Lazy<Quantity> quantity, params Coordinate[] keys)
    {
        if (context.Wants(measure))
        {
            series.Add(new(measure, reading, quantity.Value, keys));
        }
    }

    /// <summary>A measure with all its keys but the time.</summary>
    private sealed record Series(string Measure, Reading Reading, Quantity Quantity, Coordinate[] Keys)
    {
        /// <summary>An average over no time is the value at the start.</summary>
        public bool IsAccumulatedAt(double t) => Reading == Reading.Integral || (Reading == Reading.Average && t > 0);

        public Estimate From(Estimate found, double t) =>
            Keys.Length > 0 ? found : (Reading == Reading.Average && t > 0 ? found / Estimate.Exact(t) : found).AsChance();
    }
}
