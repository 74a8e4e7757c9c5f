using System.Globalization;
using System.Numerics;
using PetriRel.Formats.Json;
using PetriRel.Nets;

namespace PetriRel.Pictures;

/// <summary>A net in the notation of the field. The places come first, then the transitions, each in the file's order.</summary>
internal static class NetDiagram
{
    /// <summary>Positions for all nodes, by automatic layout. The net may have mistakes: an arc to no place is passed over.</summary>
    public static NodePositions Arrange(NetDefinition definition)
    {
        var diagram = Of(definition, null, new());
        var centres = Arrangement.Of(diagram).Centres;
        var corner = centres.Select((centre, node) => centre - (diagram.Nodes[node].Room / 2)).DefaultIfEmpty().Aggregate(Vector2.Min);
        var positions = new NodePositions();
        var names = definition.Places.Select(place => place.Name.Text).Concat(definition.Transitions.Select(transition => transition.Name.Text));
        foreach (var (node, name) in names.Index())
        {
            (node < definition.Places.Count ? positions.Places : positions.Transitions)[name] =
                (Math.Round(centres[node].X - corner.X), Math.Round(centres[node].Y - corner.Y));
        }

        return positions;
    }

    /// <param name="definition">The net as it was written.</param>
    /// <param name="net">The same net checked, which knows its tokens and timings; null if it is not at hand.</param>
    /// <param name="positions">Where its author put the nodes.</param>
    public static Diagram Of(NetDefinition definition, Net? net, NodePositions positions)
    {
        List<Node> nodes = [];
        List<Link> links = [];
        Dictionary<string, int> places = [];
        foreach (var (name, tokens) in definition.Places)
        {
            places.TryAdd(name.Text, nodes.Count);
            nodes.Add(new(Figure.Place, [Lettering.Line(name.Text)])
            {
                Tokens = net?.InitialMarking[nodes.Count].ToString(CultureInfo.InvariantCulture) ?? Lettering.Line(tokens.Text, 5),
                Position = Find(positions.Places, name),
            });
        }

        foreach (var (index, transition) in definition.Transitions.Index())
        {
            int node = nodes.Count;
            var figure = transition.Weight is not null ? Figure.Immediate
                : transition.Delay is null || net?.Transitions[index].Timing == Timing.Exponential ? Figure.Exponential
                : Figure.General;
            nodes.Add(new(figure, [.. Captions(transition).Select(line => Lettering.Line(line))]) { Position = Find(positions.Transitions, transition.Name) });
            IEnumerable<Link> Arcs(IReadOnlyList<Named> arcs, string side, Stroke stroke) => arcs
                .Where(arc => places.ContainsKey(arc.Name.Text))
                .Select(arc => new Link(places[arc.Name.Text], node, stroke, arc.Value.Text == "1" ? [] : [Lettering.Line(arc.Value.Text, 24)])
                {
                    Bow = positions.Bows.TryGetValue((transition.Name.Text, side, arc.Name.Text), out double bow) ? (float)bow : null,
                });
            links.AddRange(Arcs(transition.Inputs, "in", Stroke.Plain));
            links.AddRange(Arcs(transition.Outputs, "out", Stroke.Plain).Select(link => link with { From = node, To = link.From }));
            links.AddRange(Arcs(transition.Inhibitors, "inhibit", Stroke.Inhibitor));
        }

        List<string> key = [.. nodes.Select(node => node.Figure).Distinct().Order().Select(figure => figure switch
        {
            Figure.Immediate => "Bar: immediate.",
            Figure.Exponential => "Box: exponential.",
            Figure.General => "Dashed box: general delay.",
            _ => null,
        }).OfType<string>()];
        key.AddRange(links.Exists(link => link.Stroke == Stroke.Inhibitor) ? ["Circle head: inhibitor."] : []);
        return new(Lettering.Line(definition.Name ?? "Petri net", 100), nodes, links, key.Count > 0 ? [string.Join(' ', key)] : []);
    }

    private static Vector2? Find(Dictionary<string, (double X, double Y)> positions, Written name) =>
        positions.TryGetValue(name.Text, out var at) ? new((float)at.X, (float)at.Y) : null;

    private static IEnumerable<string> Captions(TransitionDefinition transition)
    {
        string?[] timing =
        [
            transition.Rate?.Text ?? transition.Delay?.Text ?? (transition.Weight?.Text is { } weight and not "1" ? $"weight {weight}" : null),
            transition.Priority?.Text is { } priority and not "1" ? $"priority {priority}" : null,
            transition.Servers?.Text is { } servers and not "1"
                ? servers.Equals("infinite", StringComparison.OrdinalIgnoreCase) ? "∞ servers" : $"{servers} servers"
                : null,
            transition.Memory?.Text is { } memory and not "restart" ? memory : null,
        ];
        string[] lines = [string.Join(", ", timing.OfType<string>()), transition.Guard is { } guard ? $"if {guard.Text}" : ""];
        return lines.Where(line => line.Length > 0).Prepend(transition.Name.Text);
    }
}
