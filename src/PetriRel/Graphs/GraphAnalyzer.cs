using System.Globalization;
using System.Runtime.InteropServices;
using PetriRel.Expressions;
using PetriRel.Nets;
using PetriRel.Reachability;
using PetriRel.Reachability.Analysis;
using PetriRel.Reachability.Exploration;
using PetriRel.Text;

namespace PetriRel.Graphs;

/// <summary>Explores a net, runs each analysis on its graph, and names what they find.</summary>
internal sealed class GraphAnalyzer
{
    private const int MostExamples = 10;
    private const int SampleOfUnbounded = 16_000;

    private readonly ReachabilityGraph graph;
    private readonly CancellationToken cancellation;

    private GraphAnalyzer(ReachabilityGraph graph, CancellationToken cancellation) => (this.graph, this.cancellation) = (graph, cancellation);

    private Net Net => graph.Net;

    public static GraphReport Analyze(Net net, GraphSettings settings, CancellationToken cancellation)
    {
        List<Mistake> mistakes = [];
        var conditions = settings.Find.Select(text => (Text: text, Function: net.Condition(new(text), "find", mistakes)!)).ToList();
        if (mistakes.Count > 0)
        {
            throw new InputException(mistakes);
        }

        var graph = Explorer.Explore(net, new(settings.MaxStates)
        {
            SampleOfUnbounded = SampleOfUnbounded,
            Progress = found => settings.Progress?.Report(new("graph", $"{found} markings found", null)),
            Cancellation = cancellation,
        });
        settings.Progress?.Report(new("graph", $"analysing {graph.MarkingCount} markings", null));
        return new GraphAnalyzer(graph, cancellation).Report(conditions);
    }

    private GraphReport Report(List<(string Text, MarkingFunction Function)> conditions)
    {
        bool[]? down = Net.Up is null ? null : Where((marking, tokens) => !graph.IsVanishing(marking) && !Net.IsUp(tokens));
        var components = new ComponentAnalysis(graph, cancellation);
        List<int> terminals = [.. components.Terminals.Select(terminal => terminal.First)];
        List<int> traps = [.. components.Terminals.Where(terminal => terminal.IsTimeless).Select(terminal => terminal.First)];
        var reason = ClassReason.Of(graph, traps.ToHashSet(), cancellation);
        var neverAgain = components.NeverAgain().Zip(Net.TransitionNames).ToLookup(pair => pair.First, pair => pair.Second);
        var incidence = new Incidence(Net);
        var failures = down is null ? null : new FailureSearch(graph, down, cancellation);
        return new(graph, new(reason.Class, graph.TangibleCount, graph.VanishingCount, graph.EdgeCount, graph.IsComplete))
        {
            Down = down,
            ClassWitness = reason.Marking < 0 ? null : new(WitnessOf(reason.Marking), reason.Clocks, reason.Firing),
            Rewards = [.. Net.RewardNames.Select(SetsOf)],
            Deadlocks = FindingOf(terminals.Where(marking => graph.RowStart[marking] == graph.RowStart[marking + 1])),
            TimelessTraps = FindingOf(traps),
            TerminalComponents = FindingOf(terminals),
            DeadTransitions = [.. neverAgain[0]],
            NotLive = [.. neverAgain.Where(lost => lost.Key > 0).OrderBy(lost => lost.Key)
                .Select(lost => new LostTransitions([.. lost], WitnessOf(lost.Key!.Value)))],
            NoReturn = components.NoReturn() is { } stranded ? WitnessOf(stranded) : null,
            Bounds = [.. Net.PlaceNames.Select(BoundOf)],
            Growth =
                [.. graph.Pumps.Select(pump => new Growth([.. pump.Places.Select(place => Net.PlaceNames[place])], Names(pump.Prefix), Names(pump.Round)))],
            PlaceInvariants = Invariants(incidence.PlaceInvariants(cancellation), Net.PlaceNames, terms => TokensIn(terms)),
            TransitionInvariants = Invariants(incidence.TransitionInvariants(cancellation), Net.TransitionNames, _ => null),
            WaysToFail = failures is null ? null : new([.. failures.Ways.Select(Names)], failures.IsComplete),
            Matches = [.. conditions.Select(condition => MatchOf(condition.Text, condition.Function))],
        };
    }

    private static Listing<Invariant> Invariants(
        (IReadOnlyList<Term[]> Found, bool IsComplete) flows, IReadOnlyList<string> names, Func<Term[], Int128?> tokens) =>
        new([.. flows.Found.Select(terms => new Invariant([.. terms.Select(term => (names[term.Index], term.Weight))], tokens(terms)))], flows.IsComplete);

    private Int128 TokensIn(Term[] terms) => terms.Aggregate(Int128.Zero, (sum, term) => sum + ((Int128)term.Weight * Net.InitialMarking[term.Index]));

    private string[] Names(int[] transitions) => Array.ConvertAll(transitions, transition => Net.TransitionNames[transition]);

    private Witness WitnessOf(int marking) => new(marking, graph.Describe(marking), Names(graph.PathTo(marking)));

    private Finding FindingOf(IEnumerable<int> markings) => new(markings.Count(), [.. markings.Take(MostExamples).Select(WitnessOf)]);

    private PlaceBound BoundOf(string name, int place)
    {
        int fullest = graph.Markings.Fullest(place);
        return new(name, graph.Pumps.Any(pump => pump.Places.Contains(place)) ? null : graph.Markings.Tokens(fullest, place), WitnessOf(fullest));
    }

    private Match MatchOf(string text, MarkingFunction condition)
    {
        bool[] holds = Where((marking, tokens) => Net.Observe(condition, tokens) is var value && double.IsFinite(value)
            ? value != 0
            : throw new InputException(
                FormattableString.Invariant($"The condition is {value} in the marking {graph.Describe(marking)}, but it must be true or false."), "find"));
        return new(text, FindingOf(Enumerable.Range(0, holds.Length).Where(marking => holds[marking])));
    }

    private RewardSets SetsOf(string name, int reward)
    {
        Dictionary<double, int> sizes = [];
        Visit((marking, tokens) =>
        {
            if (!graph.IsVanishing(marking))
            {
                CollectionsMarshal.GetValueRefOrAddDefault(sizes, Net.Reward(reward, tokens) + 0.0, out _)++;
            }
        });

        // Sums of the same worth may differ in their last bits. The rate with the fewest digits stands for them all.
        var sets = sizes.GroupBy(set => set.Key.ToString("E11", CultureInfo.InvariantCulture))
            .Select(same => (same.MinBy(set => RowText.Number(set.Key).Length).Key, same.Sum(set => set.Value)));
        return new(name, [.. sets.Order()]);
    }

    private bool[] Where(Func<int, int[], bool> holds)
    {
        bool[] found = new bool[graph.MarkingCount];
        Visit((marking, tokens) => found[marking] = holds(marking, tokens));
        return found;
    }

    private void Visit(Action<int, int[]> visit)
    {
        int[] tokens = new int[Net.PlaceNames.Count];
        for (int marking = 0; marking < graph.MarkingCount; marking++)
        {
            cancellation.ThrowIfCancellationRequested();
            graph.Markings.Unpack(marking, tokens);
            visit(marking, tokens);
        }
    }
}
