using PetriRel.Numerics;
using PetriRel.Reachability;
using PetriRel.Simulation;
using PetriRel.Solving;

namespace PetriRel.Plugins.Availability;

internal enum Reading
{
    AtTime,
    Integral,
    Average,
}

/// <summary>A transient measure with all its keys but the time.</summary>
internal sealed record Series(string Measure, Reading Reading, Observable Observable, params Coordinate[] Keys)
{
    public bool IsChance => Observable.Kind is ObservableKind.Up or ObservableKind.Down;

    public OutageReading? Outages => Observable.Kind switch
    {
        ObservableKind.Down => Reading == Reading.AtTime ? OutageReading.Down : OutageReading.DownShare,
        ObservableKind.Up => Reading == Reading.AtTime ? OutageReading.Up : OutageReading.UpShare,
        ObservableKind.Failures => OutageReading.Failures,
        _ => null,
    };

    /// <summary>Those that an analysis wants, in the order of their rows.</summary>
    public static List<Series> Wanted(SolverContext context)
    {
        static IEnumerable<Series> Each(string measure, Reading reading, ObservableKind kind, string key, IReadOnlyList<string> names) =>
            names.Select((name, index) => new Series(measure, reading, new(kind, index), new Coordinate(key, name)));
        List<Series> all =
        [
            new("availability", Reading.AtTime, new(ObservableKind.Up)),
            new("unavailability", Reading.AtTime, new(ObservableKind.Down)),
            new("interval-availability", Reading.Average, new(ObservableKind.Up)),
            .. Each("reward", Reading.AtTime, ObservableKind.Reward, "reward", context.RewardNames),
            .. Each("accumulated-reward", Reading.Integral, ObservableKind.Reward, "reward", context.RewardNames),
            .. Each("tokens", Reading.AtTime, ObservableKind.Tokens, "place", context.PlaceNames),
            new("interval-unavailability", Reading.Average, new(ObservableKind.Down)),
            new("failures", Reading.Integral, new(ObservableKind.Failures)),
            .. Each("firings", Reading.Integral, ObservableKind.Firings, "transition", context.TransitionNames),
        ];
        return all.FindAll(series => context.Wants(series.Measure));
    }

    /// <summary>An average over no time is the value at the start.</summary>
    public bool IsAccumulatedAt(double t) => Reading == Reading.Integral || (Reading == Reading.Average && t > 0);

    public Row RowAt(double t, Estimate found) =>
        new(Measure, !IsChance || !double.IsFinite(found.Error)
            ? found
            : (IsAccumulatedAt(t) ? found / Estimate.Exact(t) : found).AsChance(), [.. Keys, new("t", t)]);
}
