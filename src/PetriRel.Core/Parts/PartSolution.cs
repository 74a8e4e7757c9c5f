using System.Text;
using PetriRel.Calendars;
using PetriRel.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Planning;
using CultureInfo = System.Globalization.CultureInfo;

namespace PetriRel.Parts;

/// <summary>Some quantities of a part. Those of like parts have the same key.</summary>
internal sealed record Quantities(Quantity[] Items)
{
    public string Key { get; } = string.Join(';', Items.Select(own => string.Join('|', (own.PerFiring ?? []).Prepend(own.Weights).Select(Text))));

    private static string Text(double[]? weights) => string.Join(',', (weights ?? []).Select(weight => weight.ToString(CultureInfo.InvariantCulture)));
}

/// <summary>One part's process, put to the planner alone. What has been found is kept.</summary>
internal sealed class PartSolution(ClockedProcess process, double tolerance, Planner planner)
{
    private const int MostKinks = 100;

    private readonly Dictionary<(string, bool), Plan<TransientValues>> plans = [];
    private readonly Dictionary<(string, double, bool), Estimate[]> known = [];
    private readonly Lazy<Calendar?> calendar = new(() =>
        CalendarBuilder.Objection(process) is null ? CalendarBuilder.Build(process, Policy.MostCalendarNodes / 10, planner.Cancellation) : null);

    private bool? isMixing;
    private (double Time, EstimateVector? Chances) latest;

    public Calendar? Calendar => calendar.Value;

    /// <summary>
    /// Whether its chances settle to a limit, and do not go on cycling. They do if, wherever it ends up, a random time can pass
    /// that no fixed clock outlasts.
    /// </summary>
    public bool IsMixing => isMixing ??= process.Clocks.All(clock => clock.Delay.FixedValue is null) || Mixes();

    private KernelLongRun Settled => field ??= planner.Plan(new LongRunQuestion(process, tolerance))
        .Best(found => found, found => found.States.Sum().Error / tolerance) ?? throw OutOfReachException.TooCostly();

    private Func<double, EstimateVector> Limit => field ??= new CalendarSolution(Calendar!, planner).Limit(tolerance);

    /// <summary>A text that is the same for processes with the same states, moves and delays.</summary>
    public static string Signature(ClockedProcess process)
    {
        var text = new StringBuilder(process.DelaysOf([.. Enumerable.Range(0, process.Clocks.Count)]));
        text.AppendJoin(',', process.Clocks.Select(clock => clock.Resumes));
        process.Initial.ToList().ForEach(start => text.Append(CultureInfo.InvariantCulture, $";{start.State}:{start.Chance}"));
        for (int state = 0; state < process.StateCount; state++)
        {
            foreach (var (target, weight, clock, restarted) in process.Moves(state))
            {
                text.Append(CultureInfo.InvariantCulture, $";{state}>{target}:{weight}:{clock}:").AppendJoin(',', process.ClockSet(restarted).ToArray());
            }
        }

        return text.ToString();
    }

    public Estimate[] LongRun(Quantities quantities) =>
        Remembered(quantities, double.PositiveInfinity, false, () => Array.ConvertAll(quantities.Items, Settled.MeanOf));

    /// <summary>The values that a calendar has at the same point of its period as a time, once the start is forgotten.</summary>
    public Estimate[] InPhase(Quantities quantities, double t)
    {
        var chances = latest.Chances is { } known && latest.Time == t ? known : Limit(t);
        latest = (t, chances);
        return Array.ConvertAll(quantities.Items, own => chances.Dot(state => own.Weights[state]));
    }

    public Estimate[] At(Quantities quantities, double t, bool accumulated = false) => Remembered(quantities, t, accumulated, () =>
    {
        var items = quantities.Items;
        if (!plans.TryGetValue((quantities.Key, accumulated), out var plan))
        {
            plans[(quantities.Key, accumulated)] = plan = planner.Plan(
                new TransientQuestion(process, accumulated ? [] : items, accumulated ? items : [], tolerance));
        }

        // A part's share of a product is soon lost beside the others', so the last digits of a tiny chance are not worth every method.
        return plan.BestOfEach((values, _) => values(t, accumulated), (index, value) => new Tolerance(4 * tolerance, items[index].Relative).Shortfall(value))
            ?? throw OutOfReachException.TooCostly();
    });

    /// <summary>The times between two others at which its chances may have a step or a sharp kink. A calendar's are all listed.</summary>
    public IEnumerable<double> Breaks(double from, double to)
    {
        if (Calendar is { } own)
        {
            return own.Unrolled().Select(segment => segment.Start).SkipWhile(time => time <= from).TakeWhile(time => time < to);
        }

        double[] corners = [.. process.Clocks.SelectMany(clock => clock.Delay.Corners).Distinct()];
        var sums = Shifts.Generate(corners.Select(corner => new Shift(corner, 0)), new(to, 0), MostKinks);
        return (sums is null
            ? corners.SelectMany(corner => new[] { corner, 2 * corner, 3 * corner })
            : Enumerable.Range(0, sums.Count).Select(index => sums[index].U))
            .Where(time => time > from && time < to);
    }

    private Estimate[] Remembered(Quantities quantities, double t, bool accumulated, Func<Estimate[]> find)
    {
        if (known.Count > 100_000)
        {
            known.Clear();
        }

        return known.TryGetValue((quantities.Key, t, accumulated), out var values) ? values : known[(quantities.Key, t, accumulated)] = find();
    }

    private bool Mixes()
    {
        bool IsFixed(int clock) => clock != Move.Exponential && process.Clocks[clock].Delay.FixedValue is not null;
        bool Lasts(int state) => Settled.States.Values[state] > 0;
        bool Forgets(int state)
        {
            int[] running = Array.FindAll(process.RunningClocks(state), IsFixed);
            List<Move> moves = [.. process.Moves(state)];
            return Lasts(state) && (running.Length == 0 || moves.Exists(move => !IsFixed(move.Clock) && Lasts(move.Target)
                && (move.Clock == Move.Exponential || Settled.ClockFirings[move.Clock].Values[state] > 0)
                && process.RunningClocks(move.Target).Intersect(running).All(clock => process.ClockSet(move.Restarted).Contains(clock))));
        }

        // A way that the timing bars must not count, so a calendar's is only taken if it has no fixed clock left in the end.
        bool[] leads = process.CanReach(Forgets);
        return Enumerable.Range(0, process.StateCount)
            .All(state => !Lasts(state) || (Calendar is null ? leads[state] : !process.RunningClocks(state).Any(IsFixed)));
    }
}
