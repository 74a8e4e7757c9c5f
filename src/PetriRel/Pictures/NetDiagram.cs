using System.Globalization;
using System.Numerics;
using PetriRel.Formats.Json;
using PetriRel.Nets;

namespace PetriRel.Pictures;

/// <summary>A net in the notation of the field. The places come first, then the transitions, then the components, each in the file's order.</summary>
internal static class NetDiagram
{
    /// <summary>Stands for the tokens of a place that lies outside the body drawn.</summary>
    public static Written Outside { get; } = new("0");

    /// <summary>Positions for all nodes, by automatic layout. The net may have mistakes: an arc to no place is passed over.</summary>
    public static NodePositions Arrange(NetDefinition definition, Blocks? blocks = null)
    {
        var centres = Arrangement.Automatic(Of(definition, null, new(), blocks));
        var positions = new NodePositions();
        var names = definition.Places.Select(place => (Of: positions.Places, place.Name))
            .Concat(definition.Transitions.Select(transition => (Of: positions.Transitions, transition.Name)))
            .Concat(definition.Components.Select(component => (Of: positions.Blocks, component.Name)));
        foreach (var ((of, name), centre) in names.Zip(centres))
        {
            of[name.Text] = (centre.X, centre.Y);
        }

        return positions;
    }

    /// <summary>The same body with a place that has no tokens of its own for each that its arcs reach outside it.</summary>
    public static NetDefinition WithOuterPlaces(NetDefinition body) =>
        body with { Places = [.. body.Places, .. Blocks.OuterPlaces(body).Select(name => new Named(new(name), Outside))] };

    /// <param name="definition">The net as it was written.</param>
    /// <param name="net">The same net checked, which knows its tokens and timings; null if it is not at hand.</param>
    /// <param name="positions">Where its author put the nodes.</param>
    /// <param name="blocks">Tells how its components are joined; by default from its own templates.</param>
    public static Diagram Of(NetDefinition definition, Net? net, NodePositions positions, Blocks? blocks = null)
    {
        List<Node> nodes = [];
        List<Link> links = [];
        Dictionary<string, int> places = [];
        foreach (var (name, tokens) in definition.Places)
        {
            places.TryAdd(name.Text, nodes.Count);
            bool isFormula = net is null && !tokens.Text.All(char.IsAsciiDigit);
            nodes.Add(new(ReferenceEquals(tokens, Outside) ? Figure.OuterPlace : Figure.Place,
                [Lettering.Line(name.Text), .. isFormula ? [Lettering.Line(tokens.Text)] : (string[])[]])
            {
                Tokens = net?.InitialMarking[nodes.Count].ToString(CultureInfo.InvariantCulture) ?? (isFormula ? "…" : Lettering.Line(tokens.Text, 5)),
                Position = Find(positions.Places, name),
            });
        }

        foreach (var (index, transition) in definition.Transitions.Index())
        {
            int node = nodes.Count;
            var figure = transition.Weight is not null ? Figure.Immediate
                : transition.Delay is null || IsExponential(transition.Delay, net?.Transitions[index]) ? Figure.Exponential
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

        blocks ??= new(definition.Templates);
        var components = definition.Components.Index().DistinctBy(own => own.Item.Name.Text)
            .ToDictionary(own => own.Item.Name.Text, own => nodes.Count + own.Index);
        foreach (var component in definition.Components)
        {
            int node = nodes.Count;
            nodes.Add(Blocks.NodeOf(component) with { Position = Find(positions.Blocks, component.Name) });
            links.AddRange(blocks.SharedBy(component).Where(places.ContainsKey).Select(name => new Link(places[name], node, Stroke.Shared, [])));
            links.AddRange(blocks.InputsOf(component).Where(name => components.GetValueOrDefault(name, node) != node)
                .Select(name => new Link(node, components[name], Stroke.Input, [])));
        }

        List<string> key = [.. nodes.Select(node => node.Figure).Distinct().Order().Select(figure => figure switch
        {
            Figure.OuterPlace => "Dotted circle: a place outside.",
            Figure.Block => "Rounded box: a component.",
            Figure.Immediate => "Bar: immediate.",
            Figure.Exponential => "Box: exponential.",
            Figure.General => "Dashed box: general delay.",
            _ => null,
        }).OfType<string>()];
        key.AddRange(links.Exists(link => link.Stroke == Stroke.Inhibitor) ? ["Circle head: inhibitor."] : []);
        return new(Lettering.Line(definition.Name ?? "Petri net", 100), nodes, links, key.Count > 0 ? [string.Join(' ', key)] : []);
    }

    private static bool IsExponential(Written delay, NetTransition? compiled) =>
        compiled is null ? delay.Text.Split('(')[0].Trim() == "exponential" : compiled.Timing == Timing.Exponential;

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
