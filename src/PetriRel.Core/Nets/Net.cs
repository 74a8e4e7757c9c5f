using PetriRel.Expressions;
using PetriRel.Numerics.Distributions;

namespace PetriRel.Nets;

/// <summary>A checked net with its parameters worked out. It is immutable, and safe to share between threads.</summary>
internal sealed partial class Net
{
    private readonly Scope scope;
    private readonly int[] initialMarking;
    private readonly NetTransition[] transitions;
    private readonly int[] immediatesByPriority;
    private readonly int[] timed;

    private Net(NetDefinition definition, Scope scope, int[] initialMarking, NetTransition[] transitions, MarkingFunction? up, MarkingFunction[] rewards)
    {
        (Definition, this.scope, this.initialMarking, this.transitions, Up, Rewards) = (definition, scope, initialMarking, transitions, up, rewards);
        Parameters = scope.Parameters;
        PlaceNames = [.. definition.Places.Select(place => place.Name.Text)];
        TransitionNames = [.. transitions.Select(transition => transition.Name)];
        RewardNames = [.. definition.Rewards.Select(reward => reward.Name.Text)];
        var all = Enumerable.Range(0, transitions.Length);
        immediatesByPriority = [.. all.Where(t => transitions[t].Timing == Timing.Immediate).OrderByDescending(t => transitions[t].Priority)];
        timed = [.. all.Where(t => transitions[t].Timing != Timing.Immediate)];
    }

    public NetDefinition Definition { get; }

    public IReadOnlyDictionary<string, double> Parameters { get; }

    public IReadOnlyList<string> PlaceNames { get; }

    public IReadOnlyList<string> TransitionNames { get; }

    public IReadOnlyList<string> RewardNames { get; }

    public ReadOnlySpan<int> InitialMarking => initialMarking;

    /// <summary>The transitions in the file's order.</summary>
    public IReadOnlyList<NetTransition> Transitions => transitions;

    public MarkingFunction? Up { get; }

    public IReadOnlyList<MarkingFunction> Rewards { get; }

    /// <summary>Checks a definition, adding every mistake in it to the list. Null if there is one.</summary>
    public static Net? Compile(NetDefinition definition, IReadOnlyDictionary<string, double>? overrides, List<Mistake> mistakes) =>
        Compile(definition, overrides, mistakes, out _);

    /// <summary>Also gives the names, so that expressions outside the net can be checked even when the net is wrong.</summary>
    public static Net? Compile(NetDefinition definition, IReadOnlyDictionary<string, double>? overrides, List<Mistake> mistakes, out Scope scope)
    {
        int earlier = mistakes.Count;
        scope = new Scope(definition, overrides, mistakes);
        var checker = new NetChecker(scope, mistakes);
        checker.CheckNames(definition);
        int[] marking = [.. definition.Places.Select(checker.InitialTokens)];
        NetTransition[] transitions = [.. definition.Transitions.Select(checker.Transition)];
        var up = definition.Up is null ? null : checker.Observation(definition.Up, "up");
        MarkingFunction[] rewards = [.. definition.Rewards.Select(reward => checker.Observation(reward.Value, $"rewards.{reward.Name.Text}"))];
        return mistakes.Count > earlier ? null : new Net(definition, scope, marking, transitions, up, rewards);
    }

    /// <summary>A finite number from an expression over parameters; null after adding a mistake.</summary>
    public double? Number(Written written, string item, List<Mistake> mistakes) => scope.Number(written, item, mistakes)?.Value;

    /// <summary>A distribution whose arguments are expressions over parameters; null after adding a mistake.</summary>
    public Distribution? Distribution(Written written, string item, List<Mistake> mistakes) => DistributionReader.Read(scope, written, item, mistakes);

    /// <summary>An expression over the marking, as <c>up</c> is one; null after adding a mistake.</summary>
    public MarkingFunction? Condition(Written written, string item, List<Mistake> mistakes) =>
        scope.Function(written, Reads.MarkingAndDeadlock, item, mistakes);

    /// <summary>The marked places, as in <c>{upA: 1, queue: 3}</c>.</summary>
    public string Describe(ReadOnlySpan<int> marking) =>
        $"{{{string.Join(", ", marking.ToArray().Index().Where(place => place.Item != 0).Select(place => $"{PlaceNames[place.Index]}: {place.Item}"))}}}";

    /// <summary>The names in a firing sequence, as in <c>failA, repairA</c>. The middle of a long one is left out.</summary>
    public string DescribeSequence(int[] sequence)
    {
        const int Shown = 12;
        string Names(int[] part) => string.Join(", ", part.Select(transition => TransitionNames[transition]));
        return sequence.Length <= 3 * Shown
            ? Names(sequence)
            : $"{Names(sequence[..Shown])}, ({sequence.Length - (2 * Shown)} more), {Names(sequence[^Shown..])}";
    }
}
