namespace PetriRel.Parts;

/// <summary>How the gates under a top gate are shared. One gate dominates another if every way down from the top to the other passes it.</summary>
internal sealed class GateGraph
{
    // All by a gate's number. The depth is that in the tree of dominators, and the reach is the least depth of a dominator of anything below.
    private readonly int[] uses, depth, reach;
    private readonly Gate?[] dominator;

    public GateGraph(Gate top, GateTable table)
    {
        (uses, depth, reach, dominator) = (new int[table.Count], new int[table.Count], new int[table.Count], new Gate?[table.Count]);
        var byNumber = new Gate?[table.Count];
        byNumber[top.Number] = top.Plain;
        for (int number = top.Number; number >= 0; number--)
        {
            if (byNumber[number] is { } gate)
            {
                Gates.Add(gate);
                depth[number] = dominator[number] is { } above ? depth[above.Number] + 1 : 0;
                foreach (var input in gate.Inputs)
                {
                    byNumber[input.Number] = input.Plain;
                    dominator[input.Number] = uses[input.Number]++ == 0 ? gate : Common(gate, dominator[input.Number]!);
                }
            }
        }

        Gates.Reverse();
        foreach (var gate in Gates)
        {
            reach[gate.Number] = int.MaxValue;
            foreach (var input in gate.Inputs)
            {
                reach[gate.Number] = Math.Min(reach[gate.Number], Math.Min(reach[input.Number], depth[input.Number] - 1));
            }
        }
    }

    /// <summary>The plain gates, each after its inputs.</summary>
    public List<Gate> Gates { get; } = [];

    public bool IsShared(Gate gate) => uses[gate.Number] > 1;

    /// <summary>The nearest other gate that dominates a gate; null for the top.</summary>
    public Gate? Dominator(Gate gate) => dominator[gate.Number];

    /// <summary>Whether it dominates all below it, and so is independent of the rest of the tree: a module, in Dutuit and Rauzy's sense.</summary>
    public bool IsModule(Gate gate) => reach[gate.Number] >= depth[gate.Number];

    private Gate Common(Gate a, Gate b)
    {
        while (a != b)
        {
            (a, b) = a.Number < b.Number ? (dominator[a.Number]!, b) : (a, dominator[b.Number]!);
        }

        return a;
    }
}
