using PetriRel.Formats.Json;

namespace PetriRel.Pictures;

/// <summary>Chooses what to draw of a fault tree: all of it or, of a very large one, the top levels and the ways to the events that matter most.</summary>
internal sealed class TreeSelection
{
    // A tree of up to the first number of boxes is drawn whole. Of a larger one, the top levels get about the second number.
    private const int MostForWhole = 400, MostForTop = 120, MostInputs = 8;

    private readonly TreeOutline tree;
    private readonly IReadOnlyDictionary<string, double> criticality;
    private readonly Dictionary<string, double> highest = [];
    private readonly Dictionary<string, HashSet<string>> inputs = [];

    // The first gate over each node, breadth first.
    private readonly OrderedDictionary<string, string?> above;

    /// <param name="tree">The tree.</param>
    /// <param name="criticality">Each event's criticality, as far as it is known.</param>
    /// <param name="marked">The events that must be drawn.</param>
    public TreeSelection(TreeOutline tree, IReadOnlyDictionary<string, double> criticality, IEnumerable<string> marked)
    {
        (this.tree, this.criticality, above) = (tree, criticality, new() { [tree.Top] = null });
        for (int index = 0; index < above.Count; index++)
        {
            string gate = above.GetAt(index).Key;
            tree.Nodes[gate].Inputs.ToList().ForEach(input => above.TryAdd(input, gate));
        }

        bool isWhole = above.Keys.Sum(name => tree.Nodes[name].Inputs.Count) < MostForWhole;
        Queue<string> waiting = new([tree.Top]);
        for (int boxes = 0; (isWhole || boxes < MostForTop) && waiting.TryDequeue(out string? gate);)
        {
            if (tree.Nodes[gate].Inputs is { Count: > 0 } all && !inputs.ContainsKey(gate))
            {
                List<string> chosen = [.. isWhole || all.Count <= MostInputs + 1 ? all : all.OrderByDescending(Highest).Take(MostInputs)];
                (inputs[gate], boxes) = ([.. chosen], boxes + chosen.Count);
                chosen.OrderByDescending(Highest).ToList().ForEach(waiting.Enqueue);
            }
        }

        foreach (string name in marked)
        {
            for (string own = name; above.GetValueOrDefault(own) is { } gate; own = gate)
            {
                inputs.TryAdd(gate, []);
                inputs[gate].Add(own);
            }
        }
    }

    /// <summary>The top event, and all gates and events under it.</summary>
    public ICollection<string> Reachable => above.Keys;

    /// <summary>The inputs to draw under a gate, in its own order. There are none under a gate that is left undeveloped.</summary>
    public List<string> InputsOf(string gate) => inputs.TryGetValue(gate, out var chosen) ? [.. tree.Nodes[gate].Inputs.Where(chosen.Contains)] : [];

    /// <summary>The highest criticality of an event at or under a node.</summary>
    private double Highest(string name) => highest.TryGetValue(name, out double known)
        ? known
        : highest[name] = tree.Nodes[name].Inputs.Select(Highest).Append(criticality.GetValueOrDefault(name)).Max();
}
