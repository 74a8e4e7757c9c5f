using PetriRel.Kernels;
using PetriRel.Nets;
using PetriRel.Numerics;
using PetriRel.Reachability.Storage;
using PetriRel.Reachability.Vanishing;

namespace PetriRel.Reachability;

/// <summary>Turns a reachability graph into the process over its tangible markings.</summary>
internal sealed class ProcessAssembler
{
    // A move whose weight underflows must still be there, since it decides what can be reached.
    private const double LeastWeight = 1e-307;

    private readonly ReachabilityGraph graph;
    private readonly int[] transitionOfClock;
    private readonly Clock[] clocks;
    private readonly double[] intensityErrors;

    /// <exception cref="InputException">There is a timeless trap.</exception>
    public ProcessAssembler(ReachabilityGraph graph, CancellationToken cancellation)
    {
        (this.graph, intensityErrors) = (graph, graph.IntensityErrors());
        var transitions = graph.Net.Transitions;
        List<int> general = [];
        ClockOfTransition = new int[transitions.Count];
        for (int transition = 0; transition < transitions.Count; transition++)
        {
            ClockOfTransition[transition] = transitions[transition].Timing == Timing.General ? general.Count : Move.Exponential;
            if (transitions[transition].Timing == Timing.General)
            {
                general.Add(transition);
            }
        }

        transitionOfClock = [.. general];
        clocks = Array.ConvertAll(
            transitionOfClock, transition => new Clock(transitions[transition].Name, transitions[transition].Delay!, transitions[transition].Resumes));
        if (graph.VanishingCount == 0)
        {
            Process = Assemble(
                [new(0, 1)], graph.RowStart, graph.Targets, graph.Firings, firing => new(firing.Intensity, ClockOfTransition[firing.Transition], 0), [[]]);
            return;
        }

        MarkingOfState = [.. Enumerable.Range(0, graph.MarkingCount).Where(marking => !graph.IsVanishing(marking))];
        var passages = new Passages(graph, transitionOfClock);
        var entries = Entries(passages, cancellation);
        Outcomes = new(graph, passages, intensityErrors, cancellation);
        Process = Eliminate(passages, entries, cancellation);
    }

    public ClockedProcess Process { get; }

    /// <summary>Each transition's clock, or <see cref="Move.Exponential"/>.</summary>
    public int[] ClockOfTransition { get; }

    /// <summary>Null where no marking vanishes, so that states and markings have the same numbers.</summary>
    public int[]? MarkingOfState { get; }

    /// <summary>Null where no marking vanishes.</summary>
    public VanishingOutcomes? Outcomes { get; }

    private ClockedProcess Assemble<T>(
        StateChance[] initial, int[] rowStart, int[] targets, CodedColumn<T> column, Converter<T, MoveKind> kindOf, IReadOnlyList<int[]> clockSets)
    {
        var kinds = Array.ConvertAll(column.Table, kindOf);
        bool hasClocks = Array.Exists(kinds, kind => kind.Clock != Move.Exponential);
        double rateError = 0;
        foreach (var (transition, error) in graph.Net.Transitions.Zip(intensityErrors))
        {
            rateError = Math.Max(rateError, transition.Timing == Timing.Exponential ? error + (transition.Servers > 1 ? Estimate.RoundingUnit : 0) : 0);
        }

        return new(
            clocks,
            initial,
            rowStart,
            targets,
            new(Array.ConvertAll(kinds, kind => kind.Weight), column.Codes),
            hasClocks ? Array.ConvertAll(kinds, kind => kind.Clock) : null,
            hasClocks ? Array.ConvertAll(kinds, kind => kind.Restarted) : null,
            clockSets)
        {
            WeightError = rateError + (Outcomes is null ? 0 : Outcomes.RelativeError + Estimate.RoundingUnit),
        };
    }

    /// <summary>The node of the initial marking, if it vanishes, and then that of each timed firing into a vanishing marking.</summary>
    private Queue<int> Entries(Passages passages, CancellationToken cancellation)
    {
        Queue<int> entries = new(graph.IsVanishing(0) ? [passages.Enter(0, 0)] : []);
        foreach (int marking in MarkingOfState!)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int edge = graph.RowStart[marking]; edge < graph.RowStart[marking + 1]; edge++)
            {
                if (graph.IsVanishing(graph.Targets[edge]))
                {
                    entries.Enqueue(passages.Enter(graph.Targets[edge], ClocksAtRisk(marking, edge, passages.ClockSets)));
                }
            }
        }

        return entries;
    }

    /// <summary>The clocks that run in a tangible marking, do not cause a given firing, and forget their age when disabled.</summary>
    private int ClocksAtRisk(int marking, int firing, ClockSets sets)
    {
        int set = 0;
        for (int edge = graph.RowStart[marking]; edge < graph.RowStart[marking + 1] && clocks.Length > 0; edge++)
        {
            if (edge != firing && ClockOfTransition[graph.Firings[edge].Transition] is >= 0 and var clock && !clocks[clock].Resumes)
            {
                set = sets.With(set, clock);
            }
        }

        return set;
    }

    private ClockedProcess Eliminate(Passages passages, Queue<int> entries, CancellationToken cancellation)
    {
        int[] stateOf = new int[graph.MarkingCount], rowStart = new int[MarkingOfState!.Length + 1];
        for (int state = 0; state < MarkingOfState.Length; state++)
        {
            stateOf[MarkingOfState[state]] = state;
        }

        StateChance[] initial = graph.IsVanishing(0)
            ? [.. Outcomes![entries.Dequeue()].ToArray().Where(outcome => !outcome.IsCount)
                .Select(outcome => new StateChance(stateOf[outcome.Marking], Math.Max(outcome.Value, LeastWeight)))]
            : [new(0, 1)];
        var targets = new GrowingArray<int>();
        var kinds = new CodedList<MoveKind>();
        void Add(int marking, MoveKind kind)
        {
            targets.Add(targets.Count < Array.MaxLength
                ? stateOf[marking]
                : throw new UnsolvableException($"The process has more than {Array.MaxLength} moves, which is the limit."));
            kinds.Add(kind);
        }

        for (int state = 0; state < MarkingOfState.Length; state++)
        {
            cancellation.ThrowIfCancellationRequested();
            int marking = MarkingOfState[state];
            for (int edge = graph.RowStart[marking]; edge < graph.RowStart[marking + 1]; edge++)
            {
                var (transition, intensity) = graph.Firings[edge];
                int clock = ClockOfTransition[transition];
                if (!graph.IsVanishing(graph.Targets[edge]))
                {
                    Add(graph.Targets[edge], new(intensity, clock, 0));
                    continue;
                }

                int atRisk = ClocksAtRisk(marking, edge, passages.ClockSets);
                foreach (var outcome in Outcomes![entries.Dequeue()])
                {
                    if (!outcome.IsCount)
                    {
                        Add(outcome.Marking, new(Math.Max(intensity * outcome.Value, LeastWeight), clock, Restarted(passages, atRisk, outcome)));
                    }
                }
            }

            rowStart[state + 1] = targets.Count;
        }

        return Assemble(initial, rowStart, targets.Release(), kinds.Release(), kind => kind, passages.ClockSets.All);
    }

    /// <summary>The clocks that run both before and after a move, but were disabled in a marking between.</summary>
    private static int Restarted(Passages passages, int atRisk, Outcome outcome)
    {
        var sets = passages.ClockSets;
        int restarted = 0;
        foreach (int clock in sets.All[outcome.Survivors == atRisk ? 0 : passages.Surviving(atRisk, outcome.Marking)])
        {
            restarted = sets.All[outcome.Survivors].Contains(clock) ? restarted : sets.With(restarted, clock);
        }

        return restarted;
    }

    /// <summary>A <see cref="Move"/> without its target. A large net has few distinct ones.</summary>
    private readonly record struct MoveKind(double Weight, int Clock, int Restarted);
}
