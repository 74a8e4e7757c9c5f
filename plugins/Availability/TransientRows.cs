using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Reachability;
using PetriRel.Solving;

namespace PetriRel.Plugins.Availability;

/// <summary>Finds the wanted rows of a transient analysis on one state space. Each time goes to the first method that meets the tolerance there.</summary>
internal sealed class TransientRows
{
    private const int FewPhases = 3000;

    private static readonly Estimate Unknown = new(0, double.PositiveInfinity, ErrorKind.Bound);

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

    /// <summary>Null if no numerical method applies.</summary>
    public Solution? Solve()
    {
        var times = context.Options.Numbers("times");
        Estimate[][] found = [.. times.Select(_ => Enumerable.Repeat(Unknown, series.Count).ToArray())];
        List<string> used = [];
        bool applies = false;
        foreach (var method in Route.All(context, space.Process, FewPhases).Select(route => route.Kernel is { } kernel ? ByKernel(route, kernel) : ByChain(route)))
        {
            bool helped = false;

            // What is found for the longest time often serves the others.
            for (int index = times.Count - 1; index >= 0; index--)
            {
                context.ReportProgress("transient measures", 1 - ((index + 1.0) / times.Count));
                helped |= Improve(found[index], method, times[index], accumulated: false) | Improve(found[index], method, times[index], accumulated: true);
            }

            applies = true;
            used.AddRange(helped || series.Count * times.Count == 0 ? [method.Name()] : []);
            if (Array.TrueForAll(found, values => Enumerable.Range(0, series.Count).All(index => IsMet(index, values[index]))))
            {
                break;
            }
        }

        return applies
            ? new(string.Join("; ", used), [.. series.SelectMany((one, index) => times.Select((t, at) => new Row(one.Measure, found[at][index], [.. one.Keys, new("t", t)])))])
            : null;
    }

    private void Add(string measure, Reading reading, Lazy<Quantity> quantity, params Coordinate[] keys)
    {
        if (context.Wants(measure))
        {
            series.Add(new(measure, reading, quantity.Value, keys));
        }
    }

    private bool IsMet(int index, Estimate value) => value.Error <= tolerance * Math.Max(Math.Abs(value.Value), series[index].Quantity.Relative ? 0 : 1);

    private bool Improve(Estimate[] values, Method method, double t, bool accumulated)
    {
        int[] open = [.. Enumerable.Range(0, series.Count).Where(index => series[index].IsAccumulatedAt(t) == accumulated && !IsMet(index, values[index]))];
        bool helped = false;
        try
        {
            var valueOf = open.Length == 0 ? null : method.Find(t, accumulated);
            foreach (int index in open)
            {
                var value = valueOf!(series[index].Quantity);
                value = accumulated && series[index].Reading == Reading.Average ? value / Estimate.Exact(t) : value;
                if (value.Error < values[index].Error)
                {
                    (values[index], helped) = (series[index].Keys.Length == 0 ? value.AsChance() : value, true);
                }
            }
        }
        catch (OutOfReachException)
        {
            // The next method, or a simulation, takes this time.
        }

        return helped;
    }

    private static List<Quantity> Lifted(Route route, List<Quantity> quantities) => quantities.ConvertAll(one => one with { Weights = route.Lift(one.Weights) });

    private Method ByChain(Route route)
    {
        List<Quantity> quantities = [.. series.Select(one => one.Quantity).Distinct()];
        var evolution = route.Process.ToMarkovChain().Evolve(route.Process.InitialVector(), Lifted(route, quantities), tolerance / 4, context.Cancellation);
        return new((t, accumulated) => Lookup(quantities, accumulated ? evolution.Accumulated(t) : evolution.At(t)), () => route.Phrase(evolution.Method));
    }

    private Method ByKernel(Route route, Kernel kernel)
    {
        List<Quantity> Wanted(Reading unlike) => [.. series.Where(one => one.Reading != unlike).Select(one => one.Quantity).Distinct()];
        List<Quantity> atTime = Wanted(unlike: Reading.Integral), summed = Wanted(unlike: Reading.AtTime), liftedAtTime = Lifted(route, atTime), liftedSummed = Lifted(route, summed);
        return new(
            (t, accumulated) => accumulated ? Lookup(summed, kernel.Accumulated(liftedSummed, t, tolerance)) : Lookup(atTime, kernel.Transient(liftedAtTime, t, tolerance)),
            () => route.Phrase(Route.ByInversion));
    }

    private static Func<Quantity, Estimate> Lookup(List<Quantity> quantities, IReadOnlyList<Estimate> values) => quantity => values[quantities.IndexOf(quantity)];

    /// <summary>A measure with all its keys but the time.</summary>
    private sealed record Series(string Measure, Reading Reading, Quantity Quantity, Coordinate[] Keys)
    {
        /// <summary>An average over no time is the value at the start.</summary>
        public bool IsAccumulatedAt(double t) => Reading == Reading.Integral || (Reading == Reading.Average && t > 0);
    }

    /// <param name="Find">For a time, gives each quantity's value there, or its integral.</param>
    /// <param name="Name">The phrase for what it has used.</param>
    private sealed record Method(Func<double, bool, Func<Quantity, Estimate>> Find, Func<string> Name);
}
