using System.Globalization;

namespace PetriRel.Formats.Json;

/// <summary>The part of a model's <c>layout</c> that other tools share: <c>{"places": {"name": [x, y]}, "transitions": {...}}</c>, in pixels.</summary>
internal sealed class NodePositions
{
    public Dictionary<string, (double X, double Y)> Places { get; } = [];

    public Dictionary<string, (double X, double Y)> Transitions { get; } = [];

    /// <summary>Where the components stand.</summary>
    public Dictionary<string, (double X, double Y)> Blocks { get; } = [];

    /// <summary>The layout inside each component.</summary>
    public Dictionary<string, NodePositions> Components { get; } = [];

    /// <summary>The layout inside each template.</summary>
    public Dictionary<string, NodePositions> Templates { get; } = [];

    /// <summary>
    /// How far the middle of an arc is bent to the right, seen from its place. The layout has <c>"arcs": {"transition": {"in": {"place": 40}}}</c>.
    /// </summary>
    public Dictionary<(string Transition, string Side, string Place), double> Bows { get; } = [];

    /// <summary>A layout never changes a result, so what has another shape is passed over.</summary>
    public static NodePositions Read(JsonItem? layout)
    {
        var positions = new NodePositions();
        Read((layout as JsonMap)?["places"], positions.Places);
        Read((layout as JsonMap)?["transitions"], positions.Transitions);
        static IReadOnlyList<JsonMember> Members(JsonItem? item) => (item as JsonMap)?.Members ?? [];
        Read((layout as JsonMap)?["blocks"], positions.Blocks);
        foreach (var (key, inner) in new[] { ("components", positions.Components), ("templates", positions.Templates) })
        {
            Members((layout as JsonMap)?[key]).ToList().ForEach(member => inner[member.Key.Text] = Read(member.Value));
        }

        var arcs = Members((layout as JsonMap)?["arcs"]).SelectMany(transition => Members(transition.Value).SelectMany(side => Members(side.Value)
            .Select(place => (Key: (transition.Key.Text, side.Key.Text, place.Key.Text), Bow: Number((place.Value as JsonScalar)?.Text)))));
        foreach (var (key, bow) in arcs.Where(arc => arc.Bow is not null))
        {
            positions.Bows[key] = bow!.Value;
        }

        return positions;
    }

    public static (double X, double Y)? Point(string? x, string? y, double scale = 1) =>
        (Number(x) * scale, Number(y) * scale) is ({ } across, { } down) ? (across, down) : null;

    public static string Text(double coordinate) => Math.Round(coordinate, 2).ToString(CultureInfo.InvariantCulture);

    /// <summary>Null if no node has a position.</summary>
    public JsonMap? ToLayout()
    {
        bool hasNet = Places.Count + Transitions.Count > 0;
        return JsonMap.Of(
            ("places", hasNet ? Write(Places) : null),
            ("transitions", hasNet ? Write(Transitions) : null),
            ("arcs", hasNet ? WriteBows() : null),
            ("blocks", Blocks.Count > 0 ? Write(Blocks) : null),
            ("components", Write(Components)),
            ("templates", Write(Templates))) is { Members.Count: > 0 } layout ? layout : null;
    }

    private static JsonMap? Write(Dictionary<string, NodePositions> inner) =>
        JsonMap.Of(inner.Select(own => (own.Key, (JsonItem?)own.Value.ToLayout()))) is { Members.Count: > 0 } all ? all : null;

    private static double? Number(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && Math.Abs(number) < 1e9 ? number : null;

    private static void Read(JsonItem? nodes, Dictionary<string, (double X, double Y)> positions)
    {
        foreach (var (name, value) in (nodes as JsonMap)?.Members ?? [])
        {
            if (value is JsonList { Items: [JsonScalar x, JsonScalar y] } && Point(x.Text, y.Text) is { } point)
            {
                positions[name.Text] = point;
            }
        }
    }

    private static JsonMap Write(Dictionary<string, (double X, double Y)> positions) =>
        new([.. positions.Select(node => new JsonMember(new(node.Key), new JsonList([JsonScalar.Of(Text(node.Value.X)), JsonScalar.Of(Text(node.Value.Y))])))]);

    private JsonMap? WriteBows() =>
        Bows.Count == 0 ? null : JsonMap.Of(Bows.GroupBy(arc => arc.Key.Transition).Select(transition => (transition.Key, (JsonItem?)JsonMap.Of(
            transition.GroupBy(arc => arc.Key.Side)
                .Select(side => (side.Key, (JsonItem?)JsonMap.Of(side.Select(arc => (arc.Key.Place, (JsonItem?)JsonScalar.Of(Text(arc.Value)))))))))));
}
