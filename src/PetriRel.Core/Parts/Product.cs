using PetriRel.Expressions;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Reachability;

namespace PetriRel.Parts;

/// <summary>An expression over independent parts, in the long run, at a time and over a span of time.</summary>
internal sealed class Product
{
    // The most events of calendars in one integral, times the number of parts. Each costs about a millisecond.
    private const double MostEvents = 30_000;

    private readonly Dictionary<Part, StateClasses> classes;
    private readonly double tolerance;
    private readonly Dictionary<ObservableKind, (double Time, Estimate Integral)> reached = [];
    private readonly Lazy<(Crossings Crossings, Dictionary<Part, (List<(int, int)> Moves, Quantities Flows)> OfPart)> failures;

    public Product((Formula Formula, Dictionary<Part, StateClasses> Classes) cut, double tolerance, CancellationToken cancellation)
    {
        (Formula, classes, this.tolerance) = (cut.Formula, cut.Classes, tolerance);
        Diagram = new(Formula, part => classes[part].Count, cancellation);
        failures = new(() =>
        {
            Crossings crossings = new(Diagram, part => classes[part].Moves, cancellation);
            return (crossings, crossings.Moves.GroupBy(own => own.Part, own => own.Move).ToDictionary(
                moves => moves.Key, moves => (moves.ToList(), new Quantities([.. moves.Select(classes[moves.Key].FlowOf)]))));
        });
    }

    private delegate Estimate[] Reader(Part part, Quantities quantities);

    public Formula Formula { get; }

    public DecisionDiagram Diagram { get; }

    public StateClasses ClassesOf(Part part) => classes[part];

    /// <param name="kind">Down and failures are those of a condition; any other kind means the expression itself.</param>
    /// <param name="t">The time.</param>
    public Estimate At(ObservableKind kind, double t) => Mean(kind, (part, quantities) => part.Solution.At(quantities, t));

    /// <summary>The product of the parts' averages, unless several of them go on cycling. Those keep their phases to each other for ever.</summary>
    public Estimate LongRun(ObservableKind kind)
    {
        var cycling = Diagram.Parts.Where(part => !part.Solution.IsMixing).ToHashSet();
        if (cycling.Count < 2)
        {
            return Mean(kind, (part, quantities) => part.Solution.LongRun(quantities));
        }

        var calendars = cycling.Select(part => part.Solution.Calendar is { Repeats: true } own
            ? own
            : throw new OutOfReachException("Several parts may go on cycling, and not all of them on a calendar.")).ToList();
        double from = calendars.Max(own => own.LeadLength), longest = calendars.Max(own => own.Period);
        bool IsCommon(double length) => calendars.TrueForAll(own => Math.Abs(Math.IEEERemainder(length, own.Period)) <= Policy.SameInstant * length);
        double period = Enumerable.Range(1, 10_000).Select(count => count * longest).FirstOrDefault(IsCommon);
        return period == 0 ? throw new OutOfReachException("The parts' calendars have no small common period.") : Integral(
            kind,
            (from, from + period),
            cycling,
            t => (part, quantities) => cycling.Contains(part) ? part.Solution.InPhase(quantities, t) : part.Solution.LongRun(quantities),
            part => Array.ConvertAll(part.Solution.LongRun(classes[part].Indicators), share => share * Estimate.Exact(period))) / Estimate.Exact(period);
    }

    /// <summary>The integral from 0. Each call goes on from the last, so the times are best asked in rising order.</summary>
    public Estimate Accumulated(ObservableKind kind, double t)
    {
        Estimate[] Until(Part part, Quantities quantities, double time) =>
            time == 0 ? new Estimate[quantities.Items.Length] : part.Solution.At(quantities, time, accumulated: true);
        if (Diagram.Parts.Length <= 1 && t > 0)
        {
            // With one part everything is linear, so its integrals can stand for its chances.
            var span = Estimate.Exact(t);
            return span * Mean(kind, (part, quantities) => Array.ConvertAll(Until(part, quantities, t), integral => integral / span));
        }

        var (from, before) = reached.TryGetValue(kind, out var known) && known.Time <= t ? known : default;
        var more = t == from ? Estimate.Exact(0) : Integral(
            kind,
            (from, t),
            Diagram.Parts,
            time => (part, quantities) => part.Solution.At(quantities, time),
            part => [.. Until(part, classes[part].Indicators, t).Zip(Until(part, classes[part].Indicators, from), (later, earlier) => later - earlier)]);
        return (reached[kind] = (t, before + more)).Item2;
    }

    private Estimate Mean(ObservableKind kind, Reader read)
    {
        Estimate[] Chances(Part part) => StateClasses.Sharpened(read(part, classes[part].Indicators));
        if (kind != ObservableKind.Failures)
        {
            return Diagram.Mean(Chances, ofComplement: kind == ObservableKind.Down);
        }

        var (crossings, ofPart) = failures.Value;
        var flows = ofPart.ToDictionary(
            own => own.Key, own => read(own.Key, own.Value.Flows).Zip(own.Value.Flows.Items, (flow, quantity) => quantity.Total(flow)).ToArray());
        return crossings.Frequency(Chances, (part, move) => flows[part][ofPart[part].Moves.IndexOf(move)]);
    }

    /// <param name="kind">What to integrate.</param>
    /// <param name="span">From when to when.</param>
    /// <param name="moving">The parts whose chances change in that span.</param>
    /// <param name="readerAt">Reads the parts at a time.</param>
    /// <param name="timeIn">The expected time in each class of such a part.</param>
    private Estimate Integral(
        ObservableKind kind, (double From, double To) span, IReadOnlyCollection<Part> moving, Func<double, Reader> readerAt, Func<Part, Estimate[]> timeIn)
    {
        if (kind == ObservableKind.Failures && moving.Any(FailsOnTime))
        {
            throw new OutOfReachException("A fixed clock can bring the net down, so its failures have no rate at a time.");
        }

        var unlike = moving.DistinctBy(part => (part.Solution, classes[part].Indicators.Key)).ToList();
        int most = (int)(MostEvents / unlike.Count);
        List<double> cuts = [span.From];
        foreach (double time in unlike.SelectMany(part => part.Solution.Breaks(span.From, span.To).Take(most + 1)).Order())
        {
            cuts.AddRange(time - cuts[^1] > 1e-10 * time && span.To - time > 1e-10 * time ? [time] : []);
        }

        // Each class weighs the same in the check, however rare it is. One whose integral is not known well is left out.
        var checks = unlike.SelectMany(part => timeIn(part).Select((time, own) => (Part: part, Class: own, Time: time)))
            .Where(check => check.Time.Error < 1e-6 * check.Time.Value).ToList();
        (Estimate, Estimate) At(double t) => (Mean(kind, readerAt(t)), checks.Aggregate(Estimate.Exact(0), (sum, check) =>
            sum + (readerAt(t)(check.Part, classes[check.Part].Indicators)[check.Class] / check.Time / Estimate.Exact(checks.Count))));
        return cuts.Count > most ? throw new OutOfReachException("The span has too many events to integrate over.")
            : TimeIntegral.Of(At, [.. cuts, span.To], tolerance / 4, checks.Count > 0);
    }

    private bool FailsOnTime(Part part) => failures.Value.OfPart.TryGetValue(part, out var own) && own.Flows.Items.Any(flow =>
        flow.PerFiring?.Zip(part.Space.Process.Clocks).Any(clock => clock.First is not null && clock.Second.Delay.FixedValue is not null) == true);
}
