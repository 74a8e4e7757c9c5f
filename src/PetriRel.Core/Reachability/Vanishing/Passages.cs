using PetriRel.Nets;

namespace PetriRel.Reachability.Vanishing;

/// <summary>
/// The ways through the vanishing markings. A node is a vanishing marking together with the clocks that have stayed enabled
/// since the last timed firing, because two ways into one marking may differ in which clocks they spare.
/// </summary>
internal sealed class Passages
{
    private readonly ReachabilityGraph graph;
    private readonly int[] transitionOfClock;
    private readonly int[] tokens;
    private readonly int[] nodeWithoutClocks;
    private readonly Dictionary<(int Marking, int Alive), int> nodeWithClocks = [];

    public Passages(ReachabilityGraph graph, int[] transitionOfClock)
    {
        (this.graph, this.transitionOfClock, tokens) = (graph, transitionOfClock, new int[graph.PlaceNames.Count]);
        nodeWithoutClocks = new int[graph.MarkingCount];
        Array.Fill(nodeWithoutClocks, -1);
    }

    public ClockSets ClockSets { get; } = new();

    public List<(int Marking, int Alive)> Nodes { get; } = [];

    /// <summary>The clocks of a set whose own arcs and guard allow them in a marking.</summary>
    public int Surviving(int clocks, int marking)
    {
        if (clocks == 0)
        {
            return 0;
        }

        graph.Markings.Unpack(marking, tokens);
        int survivors = 0;
        foreach (int clock in ClockSets.All[clocks])
        {
            survivors = graph.Net.IsEnabled(transitionOfClock[clock], tokens) ? ClockSets.With(survivors, clock) : survivors;
        }

        return survivors;
    }

    /// <summary>The node that is reached by entering a vanishing marking with some clocks alive. It is added if new.</summary>
    public int Enter(int marking, int clocks)
    {
        int alive = Surviving(clocks, marking);
        int node = alive == 0 ? nodeWithoutClocks[marking] : nodeWithClocks.GetValueOrDefault((marking, alive), -1);
        if (node >= 0)
        {
            return node;
        }

        Nodes.Add((marking, alive));
        return alive == 0 ? nodeWithoutClocks[marking] = Nodes.Count - 1 : nodeWithClocks[(marking, alive)] = Nodes.Count - 1;
    }

    /// <summary>Adds every node that those entered so far lead to, and gives the links between nodes in the order of the graph's edges.</summary>
    public (int[] RowStart, int[] Targets) Complete(CancellationToken cancellation)
    {
        List<int> rowStart = [0], targets = [];
        for (int node = 0; node < Nodes.Count; node++)
        {
            cancellation.ThrowIfCancellationRequested();
            var (marking, alive) = Nodes[node];
            for (int edge = graph.RowStart[marking]; edge < graph.RowStart[marking + 1]; edge++)
            {
                if (graph.IsVanishing(graph.Targets[edge]))
                {
                    targets.Add(Enter(graph.Targets[edge], alive));
                }
            }

            rowStart.Add(targets.Count);
        }

        return ([.. rowStart], [.. targets]);
    }

    /// <summary>The mistake of having nodes that lead only to each other.</summary>
    public InputException Trap(ReadOnlySpan<int> nodes)
    {
        var net = graph.Net;
        int[] markings = [.. nodes.ToArray().Select(node => Nodes[node].Marking).Order()];
        NetTransition[] spinning = [.. markings
            .SelectMany(marking => Enumerable.Range(graph.RowStart[marking], graph.RowStart[marking + 1] - graph.RowStart[marking]))
            .Select(edge => graph.Firings[edge].Transition)
            .Distinct()
            .Order()
            .Select(transition => net.Transitions[transition])];
        string way = markings[0] == 0 ? "the initial marking" : $"reached by {net.DescribeSequence(graph.PathTo(markings[0]))}";
        return new(
            $"Timeless trap: from {graph.Describe(markings[0])} ({way}), "
            + $"only the immediate {string.Join(", ", spinning.Select(transition => $"'{transition.Name}'"))} can fire, "
            + "for ever, so time never passes again.",
            $"transitions.{spinning[0].Name}",
            spinning[0].Definition.Name.Position);
    }
}
