using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using PetriRel.Formats.Json;
using PetriRel.Formats.Xml;
using PetriRel.Nets;

namespace PetriRel.Formats.Pnml;

/// <summary>Writes a standard place/transition net. What the standard lacks goes beside each node, in parts that other tools pass over.</summary>
internal sealed class PnmlWriter
{
    public const string Tool = "PetriRel";

    private static readonly XNamespace Pnml = "http://www.pnml.org/version-2009/grammar/pnml";

    private readonly HashSet<string> ids = [];
    private readonly Dictionary<string, string> placeIds = [];
    private readonly Net net;

    private PnmlWriter(Net net) => this.net = net;

    public static string Write(ModelDocument document, Net net, List<string> notes)
    {
        if (net.Transitions.Any(
            transition => transition.Definition is not { Rate.Text: "1", Servers: null, Guard: null } || transition.Arcs.Any(arc => arc.Variable is not null)))
        {
            notes.Add(
                "Standard PNML has no timing, guards or expressions. PetriRel reads them back from this file, but other tools will see only its places, "
                + "transitions and arcs.");
        }

        return XmlFile.Write(new PnmlWriter(net).Root(document));
    }

    private static XElement Label(string name, object text) => new(Pnml + name, new XElement(Pnml + "text", text));

    private static XElement Own(string name, params object?[] content) =>
        new(Pnml + "toolspecific", new XAttribute("tool", Tool), new XAttribute("version", "1"), new XElement(Pnml + name, content));

    private static XAttribute? Attribute(string name, Written? value) => value is null ? null : new(name, value.Text);

    private static XElement? Graphics(Dictionary<string, (double X, double Y)> positions, string name) => positions.TryGetValue(name, out var at)
        ? new(Pnml + "graphics", new XElement(Pnml + "position", new XAttribute("x", NodePositions.Text(at.X)), new XAttribute("y", NodePositions.Text(at.Y))))
        : null;

    private static object[] Expression(Written value, int shown) =>
        value.Text == shown.ToString(CultureInfo.InvariantCulture) ? [] : [new XAttribute("value", value.Text), new XAttribute("shown", shown)];

    private XElement Root(ModelDocument document)
    {
        var positions = NodePositions.Read(document.Layout);
        List<XElement> places = [.. net.Definition.Places.Select((place, index) => Place(place, net.InitialMarking[index], positions))];
        List<XElement> transitions = [.. net.Definition.Transitions.Select(transition => Transition(transition, positions))];
        List<XElement> arcs = [.. net.Definition.Transitions.Zip(transitions).SelectMany(pair => Arcs(pair.First, pair.Second.Text("id")!))];
        return new(
            Pnml + "pnml",
            new XElement(
                Pnml + "net",
                new XAttribute("id", NewId("net")),
                new XAttribute("type", "http://www.pnml.org/version-2009/grammar/ptnet"),
                document.Net.Name is { } name ? Label("name", name) : null,
                Own("model", Annex.Write(document)),
                new XElement(Pnml + "page", new XAttribute("id", NewId("page")), places, transitions, arcs)));
    }

    private string NewId(string name)
    {
        string stem = XmlConvert.EncodeLocalName(name), id = stem;
        for (int number = ids.Count; !ids.Add(id); number++)
        {
            id = $"{stem}-{number}";
        }

        return id;
    }

    private XElement Place(Named place, int tokens, NodePositions positions)
    {
        string name = place.Name.Text, id = placeIds[name] = NewId(name);
        object[] expression = Expression(place.Value, tokens);
        return new(
            Pnml + "place",
            new XAttribute("id", id),
            Label("name", name),
            Graphics(positions.Places, name),
            tokens == 0 ? null : Label("initialMarking", tokens),
            id == name && expression.Length == 0 ? null : Own("tokens", Attribute("name", place.Name), expression));
    }

    private XElement Transition(TransitionDefinition transition, NodePositions positions) => new(
        Pnml + "transition",
        new XAttribute("id", NewId(transition.Name.Text)),
        Label("name", transition.Name.Text),
        Graphics(positions.Transitions, transition.Name.Text),
        Own(
            "timing",
            Attribute("name", transition.Name),
            Attribute("rate", transition.Rate),
            Attribute("delay", transition.Delay),
            Attribute("weight", transition.Weight),
            Attribute("guard", transition.Guard),
            Attribute("priority", transition.Priority),
            Attribute("servers", transition.Servers),
            Attribute("memory", transition.Memory)));

    private IEnumerable<XElement> Arcs(TransitionDefinition transition, string id) =>
    [
        .. transition.Inputs.Select(arc => Arc(placeIds[arc.Name.Text], id, arc.Value, inhibits: false)),
        .. transition.Outputs.Select(arc => Arc(id, placeIds[arc.Name.Text], arc.Value, inhibits: false)),
        .. transition.Inhibitors.Select(arc => Arc(placeIds[arc.Name.Text], id, arc.Value, inhibits: true)),
    ];

    private XElement Arc(string source, string target, Written multiplicity, bool inhibits)
    {
        // The standard allows only a whole number above 0.
        int shown = Math.Max(1, net.Number(multiplicity, "", []) is { } value ? NetChecker.AsCount(value) ?? 1 : 1);
        object[] expression = Expression(multiplicity, shown);
        return new(
            Pnml + "arc",
            new XAttribute("id", NewId("arc")),
            new XAttribute("source", source),
            new XAttribute("target", target),
            shown == 1 ? null : Label("inscription", shown),
            inhibits ? new XElement(Pnml + "type", new XAttribute("value", "inhibitor")) : null,
            expression.Length == 0 ? null : Own("multiplicity", expression));
    }
}
