using System.Runtime.CompilerServices;
using PetriRel.Expressions;
using PetriRel.Nets;
using PetriRel.Numerics.Distributions;

namespace PetriRel.Simulation.Engine;

/// <summary>A change of a place's tokens.</summary>
internal readonly record struct Change(int Place, int Tokens);

/// <summary>A transition as the simulator plays it.</summary>
/// <param name="Timing">What decides when it fires.</param>
/// <param name="Leaf">Its position among the rates, or among the weights.</param>
/// <param name="Intensity">Its rate, weight or number of clocks while nothing blocks it; NaN if the net must be asked.</param>
/// <param name="Blockers">How many of its own conditions fail in the initial marking.</param>
/// <param name="SharedNode">The node of a further condition that many transitions have, such as a free crew; -1 for none.</param>
/// <param name="Changes">Its effect; without an array if that depends on the marking.</param>
internal readonly record struct CompiledTransition(Timing Timing, int Leaf, double Intensity, int Blockers, int SharedNode, ArraySegment<Change> Changes);

/// <summary>A net prepared for simulation. It is immutable, and its size is that of the net.</summary>
internal sealed class CompiledNet
{
    /// <summary>A condition that more transitions have than this is looked at only by those that nothing else blocks.</summary>
    private const int FewReaders = 8;

    private readonly Edge[] edges;
    private readonly int[] firstEdges;

    public CompiledNet(Net net)
    {
        // The simulator runs the clocks of several servers itself.
        Net = net = net.Flat;
        Circuit circuit = new(net.InitialMarking);
        var all = Enumerable.Range(0, net.Transitions.Count);
        Rated = [.. all.Where(own => net.Transitions[own].Timing == Timing.Exponential)];
        Weighted = [.. all.Where(own => net.Transitions[own].Timing == Timing.Immediate).OrderByDescending(own => net.Transitions[own].Priority)];
        var ends = Weighted.Index().GroupBy(own => net.Transitions[own.Item].Priority).ToDictionary(same => same.Key, same => same.Last().Index + 1);
        PriorityEnds = Array.ConvertAll(Weighted, own => ends[net.Transitions[own].Priority]);
        Delays = [.. net.Transitions.Select(own => own.Delay)];
        Resumes = [.. net.Transitions.Select(own => own is { Resumes: true, Timing: Timing.General })];
        Transitions = Compile(circuit);

        UpNode = net.Up is { ReadsDeadlock: false } up && circuit.IsWhole(up.Formula) ? circuit.Node(circuit.Condition(up.Formula)) : -1;
        Rewards = [.. net.Rewards.Select(reward => reward.ReadsDeadlock ? null : circuit.Function(reward.Formula))];
        foreach (var (index, reward) in Rewards.Index())
        {
            reward?.Places.ToList().ForEach(node => circuit.Edges[node].Add(new(EdgeKind.Observation, index)));
        }

        // A total over copies is a plain sum of places, so it adds no node.
        Totals = [.. net.PlacePaths.Select((_, path) => circuit.Whole(net.Total(path).Formula))];
        (Initial, Functions, edges) = ([.. circuit.Values], [.. circuit.Functions], [.. circuit.Edges.SelectMany(own => own)]);
        int count = 0;
        firstEdges = [0, .. circuit.Edges.Select(own => count += own.Count)];
    }

    public Net Net { get; }

    public CompiledTransition[] Transitions { get; }

    /// <summary>The values of the nodes of the <see cref="Circuit"/> in the initial marking.</summary>
    public int[] Initial { get; }

    public MarkingFunction?[] Functions { get; }

    /// <summary>The exponential transitions, by leaf.</summary>
    public int[] Rated { get; }

    /// <summary>The immediate transitions by leaf, which is by falling priority.</summary>
    public int[] Weighted { get; }

    /// <summary>For each of those leaves, the first that has a lower priority.</summary>
    public int[] PriorityEnds { get; }

    public Distribution?[] Delays { get; }

    public bool[] Resumes { get; }

    /// <summary>The node that is 1 in the up markings; -1 if the net must be asked.</summary>
    public int UpNode { get; }

    /// <summary>The rewards over the nodes; null where the net must be asked.</summary>
    public MarkingFunction?[] Rewards { get; }

    /// <summary>The tokens of each path, as a sum of places.</summary>
    public LinearForm[] Totals { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Edge> EdgesOf(int node) => edges.AsSpan(firstEdges[node], firstEdges[node + 1] - firstEdges[node]);

    private static bool HasPlainGuard(NetTransition own, Circuit circuit) => own.Guard is null || circuit.IsWhole(own.Guard.Formula);

    private static LinearForm[] ConditionsOf(NetTransition own, Circuit circuit) =>
    [
        .. own.Inputs.Where(arc => arc.Count > 0).Select(arc => new LinearForm(0, [new(arc.Place, 1, arc.Count)])),
        .. own.Inhibitors.Where(arc => arc.Count > 0).Select(arc => new LinearForm(1, [new(arc.Place, -1, arc.Count)])),
        .. own.Guard is { } guard && HasPlainGuard(own, circuit) ? guard.Formula.Operands(Operator.And).Select(circuit.Condition) : [],
    ];

    private static Change[]? ChangesOf(NetTransition own) => own.Inputs.Concat(own.Outputs).Any(arc => arc.Variable is not null) ? null :
    [
        .. own.Inputs.Select(arc => new Change(arc.Place, -arc.Count)).Concat(own.Outputs.Select(arc => new Change(arc.Place, arc.Count)))
            .GroupBy(change => change.Place, change => change.Tokens).Select(same => new Change(same.Key, same.Sum())).Where(change => change.Tokens != 0),
    ];

    private CompiledTransition[] Compile(Circuit circuit)
    {
        var conditions = Net.Transitions.Select(own => ConditionsOf(own, circuit)).ToArray();
        var readers = conditions.SelectMany(own => own).CountBy(condition => condition.Key).ToDictionary();
        var leaves = Rated.Index().Concat(Weighted.Index()).ToDictionary(own => own.Item, own => own.Index);
        HashSet<int> awaited = [];

        // All effects lie in one array, which a large net's firings miss less often in the cache.
        var effects = Net.Transitions.Select(ChangesOf).ToArray();
        Change[] changes = [.. effects.SelectMany(effect => effect ?? [])];
        int used = 0;
        return [.. Net.Transitions.Select((own, index) =>
        {
            var shared = conditions[index].Where(condition => readers[condition.Key] > FewReaders).MaxBy(condition => readers[condition.Key]);
            int sharedNode = shared is null ? -1 : circuit.Node(shared), blockers = 0;
            if (shared is not null && awaited.Add(sharedNode))
            {
                circuit.Edges[sharedNode].Add(new(EdgeKind.Waiting, sharedNode));
            }

            foreach (var condition in conditions[index].Where(condition => !ReferenceEquals(condition, shared)))
            {
                blockers += 1 - circuit.ValueOf(condition);
                Array.ForEach(readers[condition.Key] > FewReaders ? [new(circuit.Node(condition), 1, 1)] : condition.Terms, term =>
                    circuit.Edges[term.Node].Add(new(EdgeKind.Blocker, index, -term.Factor, term.Least!.Value)));
            }

            double intensity = IntensityOf(own, index, circuit);
            var effect = effects[index] is { Length: var length } ? new ArraySegment<Change>(changes, (used += length) - length, length) : default;
            return new CompiledTransition(own.Timing, leaves.GetValueOrDefault(index), intensity, blockers, sharedNode, effect);
        })];
    }

    private static double IntensityOf(NetTransition own, int index, Circuit circuit)
    {
        bool hasDegree = own.Servers > 1 || own.Inputs.Concat(own.Inhibitors).Any(arc => arc.Variable is not null);
        if (!hasDegree && HasPlainGuard(own, circuit) && own is { Intensity.FixedValue: >= 0 and < double.PositiveInfinity, Definition.Refusal: null })
        {
            return own.Intensity.FixedValue.Value;
        }

        var read = own.Functions.Where(function => function != own.Guard || !HasPlainGuard(own, circuit)).SelectMany(function => function.Places);
        foreach (int place in read.Union(hasDegree ? own.Inputs.Concat(own.Inhibitors).Select(arc => arc.Place) : []))
        {
            circuit.Edges[place].Add(new(EdgeKind.Intensity, index));
        }

        return double.NaN;
    }
}
