using PetriRel.Expressions;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;
using PetriRel.Reachability;

namespace PetriRel.Parts;

/// <summary>
/// The first failure of independent parts whose moves never bring the net back up. It has then survived exactly if it is up now.
/// In a phased mission some parts are a schedule of fixed delays, and it must also have been up at the end of each earlier phase.
/// </summary>
internal sealed class UnrepairedLife : PassageSolution
{
    private const int MostPhases = 100;

    private readonly Product up;
    private readonly double tolerance;
    private readonly Planner planner;

    // The start of each phase, and the condition for being up in it.
    private readonly List<(double Start, Formula Up)> phases;
    private readonly Dictionary<int, DecisionDiagram> diagrams = [];

    private UnrepairedLife(Product up, List<(double, Formula)> phases, double tolerance, Planner planner) =>
        (this.up, this.phases, this.tolerance, this.planner) = (up, phases, tolerance, planner);

    public override Estimate? Probability => Chance(double.PositiveInfinity, hasFailed: true);

    private IEnumerable<Part> Units => DiagramOf(phases.Count).Parts;

    /// <summary>Null if the net can come back up.</summary>
    public static UnrepairedLife? Of(Product up, double tolerance, Planner planner)
    {
        var schedules = up.Diagram.Parts.Select(part => (Part: part, Steps: ScheduleOf(part.Space.Process))).Where(own => own.Steps is not null)
            .ToDictionary(own => own.Part, own => own.Steps!);
        Formula During(Formula whole, double start) =>
            Formula.Once<Formula>((formula, inner) => formula is PartValue value && schedules.TryGetValue(value.Part, out var steps)
                ? Constant.Typed(value.ByClass[up.ClassesOf(value.Part).ClassOf[steps.Last(step => step.Start <= start * (1 + Policy.SameInstant)).State]])
                : formula.Map(inner))(whole);
        bool NeverRecovers(Formula condition) => Coherence.OnlyFalls(condition, part => up.ClassesOf(part).Moves) || !new Crossings(
            ReferenceEquals(condition, up.Formula) ? up.Diagram : new(condition, part => up.ClassesOf(part).Count, planner.Cancellation),
            part => [.. up.ClassesOf(part).Moves.Select(move => (move.To, move.From))],
            planner.Cancellation).Moves.Any();
        if (NeverRecovers(up.Formula))
        {
            return new(up, [(0, up.Formula)], tolerance, planner);
        }

        // Events of two schedules at one instant would pass through a marking that belongs to neither phase.
        double[] starts = [0, .. schedules.Values.SelectMany(steps => steps.Skip(1)).Select(step => step.Start).Order()];
        var phases = starts.Take(MostPhases).Select(start => (start, Up: During(up.Formula, start))).ToList();
        return starts.Length is > 1 and <= MostPhases && starts.Zip(starts.Skip(1)).All(pair => pair.Second > pair.First * (1 + 1e-9))
            && up.Diagram.Parts.Except(schedules.Keys).All(part => up.ClassesOf(part).Moves is [] or [(0, 1)] && up.ClassesOf(part).Count <= 2
                && part.Space.Process.Clocks.All(clock => clock.Delay.FixedValue is null))
            && phases.TrueForAll(phase => NeverRecovers(phase.Up))
            ? new(up, phases, tolerance, planner)
            : null;
    }

    public override Estimate? Cdf(double t) => Chance(t, hasFailed: true);

    public override Estimate? Survival(double t) => Chance(t, hasFailed: false);

    /// <summary>
    /// The integral of the survival. Beyond the last cut that is at most its value there, and at most Σ E[T³] / t³ over the parts' times T to rest.
    /// </summary>
    public override Estimate? Moment(int order)
    {
        var never = Chance(double.PositiveInfinity, hasFailed: false);
        if (order > 1 || never.Value > 0)
        {
            return order == 1 && never.Value > never.Error ? Infinite : null;
        }

        var rests = Units.DistinctBy(part => part.Solution).ToDictionary(part => part.Solution, TimeToRest);
        double cubes = Units.Sum(part => rests[part.Solution]) + Math.Pow(phases[^1].Start, 3), end = Math.Cbrt(cubes);
        if (!(end is > 0 and < double.PositiveInfinity))
        {
            return end == 0 ? Estimate.Exact(0) : null;
        }

        // The cuts double, from a time by which few have failed to one after which little is left.
        List<double> cuts = [end];
        double Left(double t) => Chance(t, hasFailed: false) is var (value, error, _) ? value + error : 1;
        double Tail(double t) => Math.Min(1.5 * Math.Cbrt(Left(t) * Left(t) * cubes), cubes / (2 * t * t));
        while (Left(cuts[0]) < 0.9 * Left(0) && cuts.Count < 200)
        {
            cuts.Insert(0, cuts[0] / 2);
        }

        double least = cuts.Max(t => t * Chance(t, hasFailed: false).Value);
        cuts = [0, .. cuts.TakeWhile(t => Tail(t / 2) > tolerance / 8 * least || t == cuts[0])];
        while (Tail(cuts[^1]) > tolerance / 8 * least && cuts.Count < 300)
        {
            cuts.Add(2 * cuts[^1]);
        }

        double[] breaks = [.. up.Diagram.Parts.SelectMany(part => part.Space.Process.Clocks).SelectMany(clock => clock.Delay.Corners)
            .Concat(phases.Select(phase => phase.Start)).Where(time => time < cuts[^1]).Distinct().Take(MostPhases)];
        return TimeIntegral.Of(t => (Chance(t, hasFailed: false), default), [.. cuts.Union(breaks).Order()], tolerance / 4, isChecked: false)
            .Widened(Tail(cuts[^1]));
    }

    /// <summary>The states of a process that runs through fixed delays to an end, each with its start; null for any other.</summary>
    private static List<(double Start, int State)>? ScheduleOf(ClockedProcess process)
    {
        List<(double Start, int State)> steps = [(0, process.Initial[0].State)];
        while (process.Initial.Count == 1 && steps.Count <= process.StateCount && (List<Move>)[.. process.Moves(steps[^1].State)] is var moves)
        {
            if (moves is not [{ Clock: not Move.Exponential and var clock } move] || process.Clocks[clock].Delay.FixedValue is not { } length)
            {
                return moves.Count == 0 && steps.Count > 1 ? steps : null;
            }

            steps.Add((steps[^1].Start + length, move.Target));
        }

        return null;
    }

    /// <summary>A bound on E[T³] for the time until a part can no longer change its class; infinite if that may never be.</summary>
    private double TimeToRest(Part part)
    {
        var (process, classOf) = (part.Space.Process, up.ClassesOf(part).ClassOf);
        bool[] mayChange = process.CanReach(
            state => process.Targets[process.RowStart[state]..process.RowStart[state + 1]].Any(target => classOf[target] != classOf[state]));
        var cube = FirstPassage.Of(new PassageQuestion(process, Array.ConvertAll(mayChange, own => !own), 1e-3), planner).Moment(3);
        return cube.Value + cube.Error;
    }

    /// <summary>In the condition for some phases, a unit's class is the first of them by whose end it has failed, or one more.</summary>
    private DecisionDiagram DiagramOf(int count)
    {
        Formula AtEndOf(int phase, Formula whole) => Formula.Once<Formula>((formula, inner) => formula is PartValue value
            ? value with { ByClass = [.. Enumerable.Range(0, count + 1).Select(failedIn => value.ByClass[failedIn <= phase ? ^1 : 0])] }
            : formula.Map(inner))(whole);
        return phases.Count == 1 ? up.Diagram
            : diagrams.TryGetValue(count, out var known) ? known
            : diagrams[count] = new(
                phases.Take(count).Select((phase, index) => AtEndOf(index, phase.Up)).Aggregate((a, b) => new Binary(Operator.And, a, b)), _ =>
                    count + 1, planner.Cancellation);
    }

    private Estimate Chance(double t, bool hasFailed)
    {
        var kind = hasFailed ? ObservableKind.Down : ObservableKind.Up;
        if (phases.Count == 1)
        {
            return double.IsFinite(t) ? up.At(kind, t) : up.LongRun(kind);
        }

        double[] ends = [.. phases.Skip(1).Select(phase => phase.Start).Where(start => start <= t * (1 + Policy.SameInstant)), t];
        Estimate[] ByPhase(Part part)
        {
            var indicators = up.ClassesOf(part).Indicators;
            Estimate[][] chances = [[Estimate.Exact(1), Estimate.Exact(0)],
                .. ends.Select(end => indicators.Items.Length == 1 ? [Estimate.Exact(1), Estimate.Exact(0)]
                : StateClasses.Sharpened(double.IsFinite(end) ? part.Solution.At(indicators, end) : part.Solution.LongRun(indicators)))];
            return [.. chances.Zip(chances.Skip(1), (before, after) => (after[1].Value < 0.5 ? after[1] - before[1] : before[0] - after[0]).Within(0, 1)),
                chances[^1][0]];
        }

        return DiagramOf(ends.Length).Mean(ByPhase, hasFailed);
    }
}
