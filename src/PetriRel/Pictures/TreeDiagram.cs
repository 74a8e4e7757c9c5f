using PetriRel.Formats.Json;
using static System.FormattableString;

namespace PetriRel.Pictures;

/// <summary>
/// A fault tree from its top event down, with the events that matter most marked. An event is drawn again under each gate that has it.
/// A shared gate has its inputs drawn once, and is a transfer everywhere else.
/// </summary>
internal static class TreeDiagram
{
    private const int MostMarked = 5;

    /// <param name="title">The tree's name.</param>
    /// <param name="tree">The tree.</param>
    /// <param name="criticality">Each event's criticality, as far as it is known.</param>
    /// <param name="when">Says for which time that is.</param>
    public static Diagram Of(string? title, TreeOutline tree, IReadOnlyDictionary<string, double> criticality, string when)
    {
        var marked = criticality.Where(own => own.Value > 0 && tree.Nodes.ContainsKey(own.Key)).OrderByDescending(own => own.Value)
            .Take(MostMarked).ToDictionary();
        TreeSelection selection = new(tree, criticality, marked.Keys);
        var uses = selection.Reachable.SelectMany(name => tree.Nodes[name].Inputs).CountBy(name => name).ToDictionary();

        // Breadth first, so that a shared gate is developed at its highest place.
        OrderedDictionary<string, TreeBox> drawn = [];
        TreeBox BoxOf(string name)
        {
            var node = NodeOf(name, tree, marked, isRepeated: uses.GetValueOrDefault(name) > 1, isDeveloped: selection.InputsOf(name).Count > 0);
            TreeBox box = new(node)
            {
                IsOrdered = tree.Nodes[name].Kind is "pand" or "por" or "spare" or "imply",
                Target = node.Emblem!.Shape <= EmblemShape.OtherGate ? drawn.GetValueOrDefault(name) : null,
            };
            drawn.TryAdd(name, box);
            return box;
        }

        // An event that only acts through a dependency hangs under no gate.
        List<TreeBox> roots = [BoxOf(tree.Top), .. marked.Keys.Except(selection.Reachable).Select(BoxOf)];
        bool isCut = false;
        for (int index = 0; index < drawn.Count; index++)
        {
            var (name, box) = drawn.GetAt(index);
            box.Inputs = selection.InputsOf(name).ConvertAll(BoxOf);
            if (box.Inputs.Count > 0 && tree.Nodes[name].Inputs.Count - box.Inputs.Count is > 0 and var more)
            {
                box.Inputs.Add(new(new(Figure.Marking, [Invariant($"{more} more")]) { Emblem = new(EmblemShape.Undeveloped) }));
            }

            isCut |= selection.InputsOf(name).Count < tree.Nodes[name].Inputs.Count;
        }

        string?[] notes =
        [
            marked.Count > 0 ? $"Heavy boxes: the events with the highest criticality {when}." : null,
            drawn.Values.Any(box => box.IsOrdered) ? "Where the order of a gate's inputs matters, it is from left to right." : null,
            drawn.Keys.Any(name => tree.Nodes[name].Kind == "logic") ? "LOGIC: a gate with nested formulas, which only the file shows." : null,
            isCut ? $"Only the top levels{(marked.Count > 0 ? " and the ways to the heavy boxes" : "")} are drawn. A diamond stands for what is left out: "
                + Invariant($"{selection.Reachable.Count(name => !drawn.ContainsKey(name))} of {selection.Reachable.Count} gates and events.") : null,
            tree.Constraints > 0 ? Invariant($"{tree.Constraints} dependencies and restrictions are not drawn.") : null,
        ];
        return TreeLayout.Of(Lettering.Line(title ?? "Fault tree", 100), roots, nodes => [.. Legend(nodes).Concat(notes).OfType<string>()]);
    }

    private static string?[] Legend(List<Node> nodes) =>
    [
        "The double frame is the top event, and a circle marks a basic event.",
        nodes.Exists(node => node.Emblem!.Shape == EmblemShape.RepeatedEvent) ? "A filled circle: the same event stands in several places." : null,
        nodes.Exists(node => node.TransferNumber is not null) ? "A triangle under a box is a transfer to the gate that has the same number beside it." : null,
    ];

    private static Emblem GateEmblem(string kind)
    {
        // A vote's kind is "2 of 3".
        string text = Lettering.Line(kind == "cardinality" ? "CARD" : kind.Replace(" of ", "/", StringComparison.Ordinal).ToUpperInvariant(), 8);
        return new(kind is "and" or "nand" or "pand" ? EmblemShape.And
            : kind is "or" or "nor" or "xor" or "por" || text is [_, '/', _] ? EmblemShape.Or : EmblemShape.OtherGate, text);
    }

    private static Node NodeOf(string name, TreeOutline tree, Dictionary<string, double> marked, bool isRepeated, bool isDeveloped)
    {
        var (kind, inputs) = tree.Nodes[name];
        var emblem = inputs.Count == 0 ? new(isRepeated ? EmblemShape.RepeatedEvent : EmblemShape.Event)
            : isDeveloped ? GateEmblem(kind) : new(EmblemShape.Undeveloped);
        string?[] lines = [name, inputs.Count == 0 ? kind : null, marked.TryGetValue(name, out double share) ? Invariant($"criticality {share:G2}") : null];
        var figure = inputs.Count > 0 ? Figure.Marking : marked.ContainsKey(name) ? Figure.Down : Figure.Up;
        return new(figure, [.. lines.OfType<string>().Select(line => Lettering.Line(line, 36))]) { IsInitial = name == tree.Top, Emblem = emblem };
    }
}
