using System.Xml.Linq;
using PetriRel.Expressions;
using PetriRel.Formats.Files;
using PetriRel.Formats.Json;
using PetriRel.Formats.Printing;
using PetriRel.Formats.Xml;
using PetriRel.Nets;
using static PetriRel.Formats.Pnml.PnmlLabels;

namespace PetriRel.Formats.Pnml;

/// <summary>Reads place/transition nets in PNML (ISO/IEC 15909-2), with PIPE's labels for timing and capacity, and with our own.</summary>
internal sealed class PnmlReader
{
    private static readonly string[] ColourLabels = ["declaration", "hlinitialMarking", "hlinscription"];

    // Any other label might change how the net behaves.
    private static readonly string[] Decorations = ["name", "graphics", "toolspecific", "description", "comment", "labels", "text", "orientation",
        "arcpath", "tagged"];
    private static readonly Dictionary<string, string[]> Understood = new()
    {
        ["net"] = ["page", "place", "transition", "arc", "referencePlace", "referenceTransition", "token", "tokenclass", "definition",
            "stategroup", "finalmarkings"],
        ["place"] = ["initialMarking", "capacity"],
        ["transition"] = ["rate", "timed", "infiniteServer", "priority", "parameter"],
        ["arc"] = ["inscription", "type", "arctype", "arcType"],
    };

    private readonly ImportedNet net;
    private readonly PnmlLabels labels;
    private readonly Dictionary<string, Formula> capacities = [];
    private readonly Dictionary<string, string?> references = [];
    private readonly List<string> untimed = [];
    private readonly List<(ImportedTransition Transition, string Place)> resets = [];

    private PnmlReader(List<Mistake> mistakes)
    {
        net = new(mistakes);
        labels = new(net, capacities);
    }

    public static ModelDocument Read(XElement root, string? page, List<Mistake> mistakes)
    {
        var reader = new PnmlReader(mistakes);
        var source = XmlFile.ChoosePage([.. root.Children("net")], "id", page, reader.net.Warnings);
        reader.ReadNet(source);
        return reader.net.ToDocument(Own(source) is { } own
            ? Annex.Read(own.Value, own.Position(), mistakes)
            : new(new() { Name = Label(source, "name")?.Text }));
    }

    private static XElement? Own(XElement node) =>
        node.Children("toolspecific").FirstOrDefault(part => part.Text("tool") == PnmlWriter.Tool)?.Elements().FirstOrDefault();

    /// <summary>Our expression behind a label, unless another tool has since changed the number that stands for it.</summary>
    private static Written? OwnExpression(XElement node, string label, string absent) =>
        Own(node) is { } own && own.Text("shown") == (Label(node, label)?.Text ?? absent) ? own.Written("value") : null;

    private static IEnumerable<XElement> Contents(XElement page) =>
        page.Elements().SelectMany(part => part.Name.LocalName == "page" ? Contents(part).Prepend(part) : [part]);

    private static (double X, double Y)? PositionOf(XElement node) =>
        node.Child("graphics").Child("position") is { } at ? NodePositions.Point(at.Text("x"), at.Text("y")) : null;

    private static void CheckUncoloured(XElement source, ILookup<string, XElement> parts)
    {
        string type = source.Text("type") ?? "";
        if (((string[])["symmetricnet", "highlevel", "hlpn"]).Any(word => type.Contains(word, StringComparison.OrdinalIgnoreCase)))
        {
            throw ImportedNet.Coloured($"its type is {type}", source.Position());
        }

        if (source.Descendants().FirstOrDefault(part => ColourLabels.Contains(part.Name.LocalName)) is { } label)
        {
            throw ImportedNet.Coloured($"it has <{label.Name.LocalName}>", label.Position());
        }

        if (parts["token"].Concat(parts["tokenclass"]).ToList() is [_, var second, ..] classes)
        {
            throw ImportedNet.Coloured(
                $"it has the token classes {ImportedNet.Listed(classes.ConvertAll(token => token.Text("id") ?? "?"))}", second.Position());
        }
    }

    private void ReadNet(XElement source)
    {
        var parts = Contents(source).ToLookup(part => part.Name.LocalName);
        CheckUncoloured(source, parts);
        foreach (var node in parts["page"].Prepend(source))
        {
            CheckLabels(node, "net");
        }

        foreach (var reference in parts["referencePlace"].Concat(parts["referenceTransition"]))
        {
            references[reference.Text("id") ?? ""] = reference.Text("ref");
        }

        foreach (var (kind, read) in ((string, Action<XElement>)[])[("place", ReadPlace), ("definition", labels.Define),
            ("transition", ReadTransition), ("arc", ReadArc)])
        {
            foreach (var part in parts[kind])
            {
                CheckLabels(part, kind);
                read(part);
            }
        }

        resets.ForEach(reset => reset.Transition.Empty(reset.Place));
        net.Transitions.ForEach(Finish);
        net.WarnOfUntimed(untimed);
    }

    private void CheckLabels(XElement node, string kind)
    {
        foreach (var label in Understood.ContainsKey(kind) ? node.Elements() : [])
        {
            string name = label.Name.LocalName;
            if (!Decorations.Contains(name) && !Understood[kind].Contains(name))
            {
                net.Refuse($"The {kind} '{node.Text("id")}' has <{name}>, which cannot be carried over.", null, label.Position());
            }
            else if (name == "toolspecific" && label.Text("tool") == "StochasticPetriNet" && kind == "transition")
            {
                net.Refuse(
                    $"The transition '{node.Text("id")}' has the timing of ProM's StochasticPetriNet, which cannot be carried over.", null, label.Position());
            }
        }
    }

    private static Written NameOf(XElement node) => Own(node).Written("name") ?? node.Written("id") ?? new("", node.Position());

    private void ReadPlace(XElement place)
    {
        var name = NameOf(place);
        string item = $"places.{name.Text}";
        var marking = Label(place, "initialMarking");
        var tokens = OwnExpression(place, "initialMarking", "0") ?? net.Print(labels.Tokens(marking, item) ?? Formulas.Zero, marking?.Position);
        net.AddPlace(place.Text("id") ?? "", name, tokens, PositionOf(place));
        if (labels.Tokens(Label(place, "capacity"), item) is { } capacity and not Constant { Value: 0 })
        {
            capacities[name.Text] = capacity;
        }
    }

    private void ReadTransition(XElement source)
    {
        var timing = new TransitionDefinition(NameOf(source));
        string item = $"transitions.{timing.Name.Text}";
        var defined = source.Children("toolspecific").Select(part => part.Written("rateDefinition")).Append(Label(source, "parameter"))
            .FirstOrDefault(name => name is not null && labels.Defines(name.Text));
        var rate = defined ?? Label(source, "rate");
        Written? Value(Written? label, string key) => label is null ? null : net.Print(labels.Expression(label, $"{item}.{key}"), label.Position);
        if (Own(source) is { } own)
        {
            timing = timing with
            {
                Rate = own.Written("rate"),
                Delay = own.Written("delay"),
                Weight = own.Written("weight"),
                Guard = own.Written("guard"),
                Priority = own.Written("priority"),
                Servers = own.Written("servers"),
                Memory = own.Written("memory"),
            };
        }
        else if (labels.Flag(source, "timed") is var timed && timed == true)
        {
            timing = timing with { Rate = Value(rate, "rate") ?? new("1"), Servers = labels.Flag(source, "infiniteServer") == true ? new("infinite") : null };
        }
        else if (timed == false || (rate is not null && source.Child("rate").Child("text") is null))
        {
            // PIPE takes a transition for an immediate unless it is marked as timed.
            timing = timing with
            {
                Weight = Value(rate, "weight") ?? new("1"),
                Priority = Value(Label(source, "priority"), "priority") is { Text: not "1" } other ? other : null
            };
        }
        else
        {
            untimed.AddRange(rate is null ? [timing.Name.Text] : []);
            timing = timing with { Rate = Value(rate, "rate") ?? new("1") };
        }

        net.AddTransition(source.Text("id") ?? "", timing, PositionOf(source));
    }

    private string? Resolve(string? id)
    {
        for (int steps = 0; id is not null && steps < FileLimits.MaxNesting && references.TryGetValue(id, out string? next); steps++)
        {
            id = next;
        }

        return id;
    }

    private void ReadArc(XElement arc)
    {
        if (net.Ends(Resolve(arc.Text("source")), Resolve(arc.Text("target")), arc.Position()) is not var (place, transition, isInward))
        {
            return;
        }

        string item = $"transitions.{transition.Name}";
        var weight = OwnExpression(arc, "inscription", "1") is { } own
            ? net.Translate(own, item, FormulaParser.Parse)
            : labels.Tokens(arc.Written("weight") ?? Label(arc, "inscription"), item);

        // The standard has no types of arc, so each tool marks them in its own way.
        var marks = arc.Children("toolspecific").Prepend(arc)
            .SelectMany(part => (Written?[])[Label(part, "type"), Label(part, "arctype"), Label(part, "arcType")]);
        string type = marks.FirstOrDefault(mark => mark is not null && !mark.Text.Equals("normal", StringComparison.OrdinalIgnoreCase))?.Text ?? "normal";
        switch (type.ToUpperInvariant())
        {
            case "NORMAL" or "REGULAR":
                transition.Add(isInward ? ArcKind.Input : ArcKind.Output, place, weight ?? Formulas.One);
                break;
            case "INHIBITOR" or "INHIBITORARC" when isInward:
                // PIPE writes a weight of 0 or none for an inhibitor arc that blocks at one token.
                transition.Add(ArcKind.Inhibitor, place, weight is null || (weight is Constant { Value: 0 } && Own(arc) is null) ? Formulas.One : weight);
                break;
            case "READ" or "READARC" or "TEST" or "TESTARC" when isInward:
                transition.Guard = Formulas.And(transition.Guard, new Binary(Operator.GreaterOrEqual, new Symbol(place), weight ?? Formulas.One));
                break;
            case "RESET" or "RESETARC":
                resets.Add((transition, place));
                break;
            default:
                net.Refuse($"An arc of the type '{type}' {(isInward ? "from" : "to")} the place '{place}' cannot be carried over.", item, arc.Position());
                break;
        }
    }

    private void Finish(ImportedTransition transition)
    {
        // As in PIPE, a capacity holds for the marking after the firing, so a full place allows a self-loop.
        foreach (string place in transition[ArcKind.Output].Keys.Where(capacities.ContainsKey))
        {
            transition.Guard = Formulas.And(transition.Guard, new Binary(Operator.LessOrEqual, transition.TokensAfter(place), capacities[place]));
        }

        if (transition is { Guard: not null, Timing.Guard: { } own })
        {
            transition.Guard = Formulas.And(net.Translate(own, $"transitions.{transition.Name}.guard", FormulaParser.Parse), transition.Guard);
        }

        if (transition.Timing.Servers?.Text == "infinite" && transition[ArcKind.Input].Count == 0)
        {
            transition.Timing = transition.Timing with { Servers = null };
            net.Warnings.Add($"'{transition.Name}' has infinite servers but no input arc, so it is given one server.");
        }
    }
}
