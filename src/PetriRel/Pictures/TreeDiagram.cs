using PetriRel.Formats.Json;

namespace PetriRel.Pictures;

/// <summary>A fault tree from its top event down, with the events that matter most marked.</summary>
internal static class TreeDiagram
{
    private const int MostNodes = 120, MostMarked = 5;

    /// <param name="title">The tree's name.</param>
    /// <param name="tree">The tree.</param>
    /// <param name="criticality">Each event's criticality, as far as it is known.</param>
    /// <param name="when">Says for which time that is.</param>
    public static Diagram Of(string? title, TreeOutline tree, IReadOnlyDictionary<string, double> criticality, string when)
    {
        // Breadth first, so that what is left out of a large tree lies at its bottom. The ways to the marked events always stay.
        OrderedDictionary<string, string?> above = new() { [tree.Top] = null };
        for (int index = 0; index < above.Count; index++)
        {
            string gate = above.GetAt(index).Key;
            tree.Nodes[gate].Inputs.ToList().ForEach(input => above.TryAdd(input, gate));
        }

        // An event that only acts through a dependency, or not at all, hangs under no gate.
        var marked = criticality.Where(own => own.Value > 0 && tree.Nodes.ContainsKey(own.Key)).OrderByDescending(own => own.Value)
            .Take(MostMarked).ToDictionary();
        IEnumerable<string> WayTo(string? name) => name is null ? [] : WayTo(above.GetValueOrDefault(name)).Append(name);
        var shown = above.Keys.Take(MostNodes).Union(marked.Keys.SelectMany(WayTo)).Index().ToDictionary(own => own.Item, own => own.Index);
        Node NodeOf(string name)
        {
            var (kind, inputs) = tree.Nodes[name];
            int hidden = inputs.Count(input => !shown.ContainsKey(input));
            string?[] lines =
            [
                name,
                inputs.Count > 0 ? kind.ToUpperInvariant() : kind,
                hidden > 0 ? FormattableString.Invariant($"{hidden} more inputs") : null,
                marked.TryGetValue(name, out double share) ? FormattableString.Invariant($"criticality {share:G2}") : null,
            ];
            return new(inputs.Count > 0 ? Figure.Marking
                : marked.ContainsKey(name) ? Figure.Down : Figure.Up, [.. lines.OfType<string>().Select(line => Lettering.Line(line, 36))])
            {
                IsInitial = name == tree.Top,
            };
        }

        List<Link> links =
        [
            .. from gate in shown
               let own = tree.Nodes[gate.Key]
               from input in own.Inputs.Index()
               where shown.ContainsKey(input.Item)
               select new Link(gate.Value, shown[input.Item], Stroke.Plain, own.Kind is "pand" or "por" or "spare" or "imply"
                   ? [FormattableString.Invariant($"{input.Index + 1}")]
                   : []),
        ];
        string?[] notes =
        [
            "Arrows lead from a gate to its inputs. The double frame is the top event.",
            marked.Count > 0 ? $"Square boxes: the events with the highest criticality {when}." : null,
            above.Keys.Count(name => !shown.ContainsKey(name)) is > 0 and var left
                ? FormattableString.Invariant($"{left} gates and events further down are not drawn.")
                : null,
            tree.Constraints > 0 ? FormattableString.Invariant($"{tree.Constraints} dependencies and restrictions are not drawn.") : null,
        ];
        return new(Lettering.Line(title ?? "Fault tree", 100), [.. shown.Keys.Select(NodeOf)], links, [.. notes.OfType<string>()]);
    }
}
