using System.Globalization;
using PetriRel.Nets;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Simulation.Engine;
using PetriRel.Solving;

namespace PetriRel.Simulation.Splitting;

/// <summary>Gives the rows of a question that rest on rare failures, by splitting. It leaves all others to a plain simulation.</summary>
internal sealed class RareFailures(Simulator simulator)
{
    /// <summary>A second opinion aims at this relative error.</summary>
    private const double CheckTolerance = 0.03;

    private readonly List<Row> rows = [];
    private readonly HashSet<string> unfinished = [];
    private readonly List<(string Measure, IEnumerable<Coordinate> At, bool IsOfUp)> atStart = [];

    /// <summary>The rows that have a value.</summary>
    public IReadOnlyList<Row> Rows => rows;

    /// <summary>The measures that have all their rows.</summary>
    public IEnumerable<string> Finished => rows.Select(row => row.Measure).Except(unfinished);

    /// <summary>How the rows were found or, if there are none, why not.</summary>
    public string Reason { get; private set; } = "No measure that is wanted rests on failures alone.";

    /// <summary>Why some row has no value although its retrials were run.</summary>
    public string? Doubt { get; private set; }

    private CompiledNet Cone => field ??= ConeOfInfluence.Of(simulator.Net.Net, simulator.Net.Net.Up!) is { } cone ? new(simulator.Net.Net.Derived(cone)) : simulator.Net;

    /// <param name="question">The question.</param>
    /// <param name="isRequested">Whether to split even where failures are common.</param>
    public void Answer(PathQuestion question, bool isRequested)
    {
        List<Estimand> parts = simulator.Net.Net.Up is null ? [] : [.. question.Parts.SelectMany(EstimandsOf)];
        bool leavesOthers = simulator.Wanted.Keys.Except(parts.SelectMany(part => part.Measures)).Any(measure => simulator.Wanted[measure]);
        foreach (var (index, part) in parts.Index())
        {
            var own = simulator.Part(index, parts.Count + (leavesOthers ? 1 : 0));
            var found = Answer(part, simulator.IsCheck ? own with { Tolerance = Math.Max(own.Tolerance, CheckTolerance) } : own, isRequested);
            rows.AddRange(found.Where(row => row.Estimate.HasValue && simulator.Wants(row.Measure)));
            unfinished.UnionWith(found.Count == 0 ? part.Measures : found.Where(row => !row.Estimate.HasValue).Select(row => row.Measure));
        }

        bool isSure = rows.Count > 0 && StartsUp();
        rows.AddRange(atStart.Where(_ => isSure).Select(row => new Row(row.Measure, new(row.IsOfUp ? 1 : 0, 0, ErrorKind.Confidence), [.. row.At])));
        unfinished.UnionWith(atStart.Where(_ => !isSure).Select(row => row.Measure));
    }

    /// <summary>Times within a factor of 2 share their histories. An earlier one would see too few of the failures.</summary>
    private static IEnumerable<double[]> Groups(IEnumerable<double> times)
    {
        for (double[] left = [.. times.Where(t => t > 0).Distinct().Order()]; left.Length > 0; left = Array.FindAll(left, t => t < left[^1] / 2))
        {
            yield return Array.FindAll(left, t => t >= left[^1] / 2);
        }
    }

    private static double TimeOf(PathMeasure measure) => measure.At.FirstOrDefault(key => key.Key == "t").Number ?? 0;

    private IReadOnlyList<Row> Answer(Estimand part, Simulator own, bool isRequested)
    {
        var (random, meter) = (own.NewRandom(-2, 0), new WorkMeter(own.Budget.Cancellation));
        try
        {
            meter.Allow(Math.Max(own.PathLimit, 20_000_000));
            PlainPilot pilot = new(Cone, part.Goal, random, meter);
            string seen = string.Create(CultureInfo.InvariantCulture, $"A plain pilot saw {pilot.Failures} failures in {pilot.Stays} stays");
            if (!pilot.IsRare && !isRequested)
            {
                return Declined($"{seen}, so they are not rare.");
            }

            double stayTime = pilot.Time > 0 ? pilot.Time / pilot.Stays : 1;
            CellTable cells = new(Cone, part.Goal, pilot);
            ImportanceFunction importance = new(cells, 200 * stayTime, random, meter, Math.Min(own.MostWork / 6, 4e7));
            if (!importance.HasFoundFailure || importance.HasMetEnd)
            {
                return Declined(importance.HasMetEnd ? "The net can come to an end." : "The pilot runs found no way to a failure.");
            }

            SplitRun run = new(own with { Wanted = part.Measures.ToDictionary(name => name, name => !own.IsCheck ? own.Wanted[name] : true), MostWork = Math.Max(own.MostWork / 2, own.MostWork - meter.Work) }, cells, stayTime);
            var found = part.Solve(run);
            Doubt ??= found.Any(row => !row.Estimate.HasValue && part.Measures.Contains(row.Measure)) ? run.Doubt : null;
            if (!found.Any(row => row.Estimate.HasValue && own.Wants(row.Measure)))
            {
                return Declined(run.Doubt ?? "It was cut short.");
            }

            Reason = rows.Count > 0 ? Reason : string.Create(CultureInfo.InvariantCulture,
                $"{seen}. The importance of {cells.All.Count} classes of states was learned, up to {cells.All.Max(cell => cell.Importance):0e0} retrials for each history.");
            return found;
        }
        catch (HistoryTooLongException)
        {
            return Declined("A history or a retrial takes too many firings to reach its end.");
        }
        catch (OperationCanceledException) when (own.Budget.IsOutOfTime)
        {
            own.Warn(Budget.TimeWarning);
            return Declined("The time limit was reached.");
        }
    }

    /// <summary>Whether the net is surely up at time 0: it starts in a tangible marking that is up, and no clock can end at once.</summary>
    private bool StartsUp()
    {
        History history = new(Cone, simulator.NewRandom(-2, 0), new(simulator.Budget.Cancellation));
        history.Restart();
        return !history.IsVanishing && history.Marking.IsUp
            && Enumerable.Range(0, history.Clocks.Count).All(position => Cone.Delays[history.Clocks.Transition(position)]!.Cdf(0) == 0);
    }

    private Row[] Declined(string reason)
    {
        Reason = rows.Count > 0 ? Reason : reason;
        return [];
    }

    private IEnumerable<Estimand> EstimandsOf(PathQuestion question) => question switch
    {
        RandomTime { IsFirstFailure: true } time => FirstFailure(time),
        PathMeans means => Transient([.. means.Measures.Where(measure => measure.Outages is not null && simulator.Wants(measure.Measure))]),
        LongRunMeasures measures => LongRun(measures),
        _ => [],
    };

    private IEnumerable<Estimand> FirstFailure(RandomTime time)
    {
        if (simulator.Wants(time.Mean) && !time.IsEverInfinite(simulator))
        {
            yield return new(new([double.PositiveInfinity]) { EndsAtFailure = true }, [time.Mean!], run => run.InLongRun(null, (_, _, mean) => [new(time.Mean!, mean)]));
        }

        string[] measures = [.. new[] { time.Cdf, time.Survival }.Where(simulator.Wants)!];
        atStart.AddRange(from name in measures where time.Times.Contains(0) select (name, new Coordinate[] { new("t", 0) }.AsEnumerable(), name != time.Cdf));
        foreach (double[] times in simulator.Wants(time.Cdf) ? Groups(time.Times) : [])
        {
            yield return new(new(times) { EndsAtFailure = true }, measures, run => run.ByHorizon(
                [.. times.Select((_, index) => (Func<Score, double>)(score => score.Failures[index]))],
                found => [.. measures.SelectMany(name => times.Zip(found, (t, chance) =>
                    new Row(name, (name == time.Cdf ? chance : Estimate.Exact(1) - chance).Within(0, 1), new Coordinate("t", t))))]));
        }
    }

    private IEnumerable<Estimand> Transient(PathMeasure[] measures)
    {
        atStart.AddRange(from measure in measures where TimeOf(measure) == 0
                         select (measure.Measure, measure.At.AsEnumerable(), measure.Outages is OutageReading.Up or OutageReading.UpShare));
        PathMeasure[] points = Array.FindAll(measures, measure => measure.Outages <= OutageReading.Up), totals = [.. measures.Except(points)];
        var goals = points.Select(TimeOf).Where(t => t > 0).Distinct().Select(t => new Goal([t]) { IsAtHorizon = true })
            .Concat(Groups(totals.Select(TimeOf)).Select(times => new Goal(times)));
        foreach (var goal in goals)
        {
            var own = Array.FindAll(goal.IsAtHorizon ? points : totals, measure => goal.Times.Contains(TimeOf(measure)));
            Func<Score, double> Reading(PathMeasure measure, int index) => goal.IsAtHorizon ? score => score.DownAtHorizon
                : measure.Outages == OutageReading.Failures ? score => score.Failures[index] : score => score.DownTime[index] / goal.Times[index];
            Row RowOf(PathMeasure measure, Estimate found) => new(measure.Measure, measure.Outages == OutageReading.Failures ? found
                : (measure.Outages is OutageReading.Up or OutageReading.UpShare ? Estimate.Exact(1) - found : found).Within(0, 1), measure.At);

            // The chance of being up needs no more digits than a plain simulation gives.
            if (own.Any(measure => measure.Outages is not (OutageReading.Up or OutageReading.UpShare)))
            {
                yield return new(goal, [.. own.Select(measure => measure.Measure).Distinct()], run =>
                    run.ByHorizon([.. own.Select(measure => Reading(measure, Array.IndexOf(goal.Times, TimeOf(measure))))], found => [.. own.Zip(found, RowOf)]));
            }
        }
    }

    private IEnumerable<Estimand> LongRun(LongRunMeasures question)
    {
        LongRunLayout layout = new(simulator.Net.Net);
        IReadOnlyList<Row> RowsOf(Estimate down, Estimate failures) => [.. question.RowsOf(new(layout, down, failures))];

        // The rows that have a value once the outages do are those that rest on them alone.
        Estimate some = new(0.5, 0.01, ErrorKind.Confidence);
        string[] measures = [.. RowsOf(some, some).Where(row => row.Estimate.HasValue).Select(row => row.Measure).Where(simulator.Wants).Distinct()];
        var classes = measures.Length > 0 ? ClosedClasses.Find(Cone.Net, simulator.Budget.Cancellation) : null;
        if (classes?.Count > 1)
        {
            Declined("The net has several ends.");
        }
        else if (measures.Length > 0)
        {
            yield return new(new([double.PositiveInfinity]), measures, run => run.InLongRun(classes, (down, failures, _) => RowsOf(down, failures)));
        }
    }

    private sealed record Estimand(Goal Goal, string[] Measures, Func<SplitRun, IReadOnlyList<Row>> Solve);
}
