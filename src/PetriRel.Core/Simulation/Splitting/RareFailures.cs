using PetriRel.Nets;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Simulation.Engine;
using PetriRel.Solving;

namespace PetriRel.Simulation.Splitting;

/// <summary>Gives the rows of a question that rest on rare failures, by splitting. It leaves all others to a plain simulation.</summary>
/// <param name="simulator">The simulation.</param>
/// <param name="isRequested">Whether to split even where failures are common.</param>
internal sealed class RareFailures(Simulator simulator, bool isRequested)
{
    /// <summary>A second opinion aims at this relative error.</summary>
    private const double CheckTolerance = 0.03;

    /// <summary>The most work of the pilot runs for one goal: a few seconds.</summary>
    private const double MostPilotWork = 4e7;

    private readonly List<Row> rows = [];
    private readonly HashSet<string> unfinished = [];
    private int shares, sharesTaken;

    /// <summary>The rows that have a value.</summary>
    public IReadOnlyList<Row> Rows => rows;

    /// <summary>The measures that have all their rows.</summary>
    public IEnumerable<string> Finished => rows.Select(row => row.Measure).Except(unfinished);

    /// <summary>How the rows were found or, if there are none, why not.</summary>
    public string Reason { get; private set; } = "No measure that is wanted rests on failures alone.";

    /// <summary>Why some row has no value although its retrials were run.</summary>
    public string? Doubt { get; private set; }

    private CompiledNet Cone =>
        field ??= ConeOfInfluence.Of(simulator.Net.Net, simulator.Net.Net.Up!) is { } cone ? new(simulator.Net.Net.Derived(cone)) : simulator.Net;

    public void Answer(PathQuestion question)
    {
        List<PathQuestion> parts = simulator.Net.Net.Up is null ? [] : [.. question.Parts];
        var times = parts.OfType<RandomTime>().Where(time => time.IsFirstFailure).ToList();
        var means = times.FindAll(time => simulator.Wants(time.Mean));
        var longRuns = parts.OfType<LongRunMeasures>().Select(own => (Question: own, Measures: MeasuresOf(own))).Where(own => own.Measures.Length > 0).ToList();
        var failed = Wanted(times.SelectMany(time => time.Times.SelectMany(t => new TimedReading[]
        {
            new(time.Survival ?? "", OutageReading.Up, [new("t", t)]),
            new(time.Cdf ?? "", OutageReading.Down, [new("t", t)]),
        })));
        var transient = Wanted(from measure in parts.OfType<PathMeans>().SelectMany(own => own.Measures)
                               where measure.Outages is not null
                               select new TimedReading(measure.Measure, measure.Outages!.Value, measure.At));
        var (points, totals) =
            (Wanted(transient.Where(own => own.Outages <= OutageReading.Up)), Wanted(transient.Where(own => own.Outages > OutageReading.Up)));

        // The work is shared by the goals, of which a range of times needs about one for each factor of 4, and by the plain simulation that follows.
        static int Goals(List<TimedReading> readings, Func<double, double> group) =>
            readings.Where(own => own.Time > 0).DistinctBy(own => group(own.Time)).Count();
        var own = failed.Concat(transient).Select(reading => reading.Measure).Concat(means.Select(time => time.Mean!))
            .Concat(longRuns.SelectMany(run => run.Measures));
        shares = means.Count + longRuns.Count + Goals(points, t => t) + Goals([.. failed, .. totals], t => Math.Floor(Math.Log(t, 4)))
            + (simulator.Wanted.Keys.Except(own).Any(measure => simulator.Wanted[measure]) ? 1 : 0);

        means.ForEach(MeanTime);
        longRuns.ForEach(run => LongRun(run.Question, run.Measures));
        ByTime(failed, new([]) { EndsAtFailure = true });
        ByTime(points, new([]) { IsAtHorizon = true });
        ByTime(totals, new([]));
    }

    /// <summary>The chance of being up alone needs no more digits than a plain simulation gives.</summary>
    private List<TimedReading> Wanted(IEnumerable<TimedReading> readings) =>
        readings.Where(reading => simulator.Wants(reading.Measure)).ToList() is var wanted && wanted.Exists(reading => !reading.IsOfUp) ? wanted : [];

    /// <summary>The measures that have a value once the outages do.</summary>
    private string[] MeasuresOf(LongRunMeasures question)
    {
        Estimate some = new(0.5, 0.01, ErrorKind.Confidence);
        var found = question.RowsOf(new(new(simulator.Net.Net), some, some)).Where(row => row.Estimate.HasValue);
        return [.. found.Select(row => row.Measure).Where(simulator.Wants).Distinct()];
    }

    private void MeanTime(RandomTime time)
    {
        if (time.IsEverInfinite(simulator))
        {
            Explain("Some histories never fail.");
            return;
        }

        Solve(new([double.PositiveInfinity]) { EndsAtFailure = true }, [time.Mean!], run => run.InLongRun(null, (_, _, mean) => [new(time.Mean!, mean)]));
    }

    private void LongRun(LongRunMeasures question, string[] measures)
    {
        var classes = ClosedClasses.Find(Cone.Net, simulator.Budget.Cancellation);
        if (classes?.Count > 1)
        {
            Explain("The net has several ends.");
            return;
        }

        Solve(new([double.PositiveInfinity]), measures, run =>
            run.InLongRun(classes, (down, failures, _) => [.. question.RowsOf(new(new(simulator.Net.Net), down, failures))]));
    }

    /// <summary>Takes the times from the last to the first. Each run serves its own horizon, and the earlier times that see enough of its failures.</summary>
    private void ByTime(List<TimedReading> readings, Goal kind)
    {
        for (var left = readings.FindAll(reading => reading.Time > 0); left.Count > 0;)
        {
            double horizon = left.Max(reading => reading.Time);
            var own = left.FindAll(reading => !kind.IsAtHorizon || reading.Time == horizon);
            var goal = kind with { Times = [.. own.Select(reading => reading.Time).Distinct().Order()] };
            var found = Solve(goal, [.. own.Select(reading => reading.Measure).Distinct()], run => TimedReading.Solve(own, goal, run));
            left.RemoveAll(reading => reading.Time == horizon || found.Any(reading.RowOf(default).IsSameAs));
        }

        var atStart = readings.Where(reading => reading.Time == 0).Select(reading => reading.RowOf(new(0, 0, ErrorKind.Confidence))).ToList();
        rows.AddRange(atStart.Count > 0 && rows.Count > 0 && StartsUp() ? atStart : []);
        unfinished.UnionWith(readings.Where(reading => !rows.Exists(reading.RowOf(default).IsSameAs)).Select(reading => reading.Measure));
    }

    /// <summary>Adds the rows of a goal that have a value, and gives them.</summary>
    private List<Row> Solve(Goal goal, string[] measures, Func<SplitRun, IReadOnlyList<Row>> solve)
    {
        var own = simulator.Part(Math.Min(sharesTaken, shares - 1), shares) with
        {
            Wanted = measures.ToDictionary(name => name, name => simulator.IsCheck || simulator.Wanted[name]),
            Tolerance = Math.Max(simulator.Tolerance, simulator.IsCheck ? CheckTolerance : 0),
        };
        sharesTaken++;
        try
        {
            if (Prepare(goal, own) is not var (run, how))
            {
                return [];
            }

            var found = solve(run).Where(row => own.Wants(row.Measure)).ToLookup(row => row.Estimate.HasValue);
            Doubt ??= found[false].Any() ? run.Doubt : null;
            Explain(found[true].Any() ? how : run.Doubt ?? "It was cut short.");
            rows.AddRange(found[true]);
            return [.. found[true]];
        }
        catch (HistoryTooLongException)
        {
            Explain("A history or a retrial takes too many firings to reach its end.");
        }
        catch (OperationCanceledException) when (own.Budget.IsOutOfTime)
        {
            own.Warn(Budget.TimeWarning);
            Explain("The time limit was reached.");
        }

        return [];
    }

    private (SplitRun Run, string How)? Prepare(Goal goal, Simulator own)
    {
        var (random, meter) = (own.NewRandom(-2, 0), new WorkMeter(own.Budget.Cancellation));
        meter.Allow((long)Math.Max(own.PathLimit, MostPilotWork));
        PlainPilot pilot = new(Cone, goal, random, meter);
        string seen = FormattableString.Invariant($"A plain pilot saw {pilot.Failures} failures in {pilot.Stays} stays");
        if (!pilot.IsRare && !isRequested)
        {
            Explain($"{seen}, so they are not rare.");
            return null;
        }

        double stayTime = pilot.Time > 0 ? pilot.Time / pilot.Stays : 1;
        CellTable cells = new(Cone, goal, pilot);
        ImportanceFunction importance = new(cells, 200 * stayTime, random, meter, Math.Min(own.MostWork / 6, MostPilotWork));
        if (!importance.HasFoundFailure || importance.HasMetEnd)
        {
            Explain(importance.HasMetEnd ? "The net can come to an end." : "The pilot runs found no way to a failure.");
            return null;
        }

        return (
            new(own with { MostWork = Math.Max(own.MostWork / 2, own.MostWork - meter.Work) }, cells, stayTime),
            FormattableString.Invariant($"{seen}. Pilot runs then found the importance of {cells.All.Count} classes of states."));
    }

    /// <summary>Whether the net is surely up at time 0: it starts in a tangible marking that is up, and no clock can end at once.</summary>
    private bool StartsUp()
    {
        History history = new(Cone, simulator.NewRandom(-2, 0), new(simulator.Budget.Cancellation));
        history.Restart();
        return !history.IsVanishing && history.Marking.IsUp
            && Enumerable.Range(0, history.Clocks.Count).All(position => Cone.Delays[history.Clocks.Transition(position)]!.Cdf(0) == 0);
    }

    private void Explain(string reason) => Reason = rows.Count > 0 ? Reason : reason;
}
