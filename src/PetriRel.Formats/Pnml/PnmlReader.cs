using System.Xml.Linq;
using PetriRel.Expressions;
using PetriRel.Formats.Files;
using PetriRel.Formats.Json;
using PetriRel.Formats.Printing;
using PetriRel.Formats.Xml;
using PetriRel.Nets;
using static PetriRel.Formats.Pnml.PnmlLabels;

namespace PetriRel.Formats.Pnml;

/// <summary>Reads place/transition nets in PNML (ISO/IEC 15909-2), with the timing of PIPE, Storm, ProM or pm4py, or with our own.</summary>
internal sealed class PnmlReader
{
    private readonly ImportedNet net;
    private readonly PnmlLabels labels;
    private readonly Dictionary<string, Formula> capacities = [];
    private readonly Dictionary<string, string?> references = [];
    private readonly List<string> untimed = [];
    private readonly List<(ImportedTransition Transition, string Place)> resets = [];
    private readonly OrderedDictionary<ImportedTransition, Formula> weights = [];
    private readonly SortedSet<string> weightedInhibitors = new(StringComparer.Ordinal), blankArcs = new(StringComparer.Ordinal);
    private readonly MinedTiming mined;
    private readonly PlaceLabels placeLabels;

    private PnmlReader(ImportedNet net, XElement source, PlaceLabels placeLabels) =>
        (this.net, labels, mined, this.placeLabels) = (net, new(net, capacities), new(net, source), placeLabels);

    public static ModelDocument Read(XElement root, string? page, List<Mistake> mistakes, PlaceLabels placeLabels)
    {
        PnmlScreening.CheckTool(root);
        var net = new ImportedNet(mistakes);
        var source = XmlFile.ChoosePage([.. root.Children("module").Prepend(root).SelectMany(part => part.Children("net"))], "id", page, net.Warnings);
        var reader = new PnmlReader(net, source, placeLabels);
        reader.ReadNet(source);
        return net.ToDocument(Own(source) is { } own
            ? Annex.Read(own.Value, own.Position(), mistakes)
            : new(new() { Name = Label(source, "name")?.Text, TimeUnit = reader.mined.TimeUnit }));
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

    private void ReadNet(XElement source)
    {
        var parts = Contents(source).ToLookup(part => part.Name.LocalName);
        PnmlScreening.CheckUncoloured(source, parts);
        PnmlScreening.CheckLabels(net, [source, .. Contents(source)]);
        foreach (var reference in parts["referencePlace"].Concat(parts["referenceTransition"]))
        {
            references[reference.Text("id") ?? ""] = reference.Text("ref");
        }

        foreach (var (kind, read) in ((string, Action<XElement>)[])[("place", ReadPlace), ("definition", labels.Define),
            ("transition", ReadTransition), ("arc", ReadArc)])
        {
            foreach (var part in parts[kind])
            {
                read(part);
            }
        }

        resets.ForEach(reset => reset.Transition.Empty(reset.Place));
        net.Transitions.ForEach(Finish);
        ZeroWeights.KeepEnabled(net, weights, labels.ValueOf);
        net.WarnOfUntimed(untimed);
        mined.Finish();
        net.Warnings.AddRange(placeLabels.Warnings());
        if (weightedInhibitors.Count > 0)
        {
            net.Warnings.Add($"An inhibitor arc of {ImportedNet.Listed(weightedInhibitors)} keeps its weight. PIPE 5 would let it block at one token.");
        }

        if (blankArcs.Count > 0)
        {
            net.Warnings.Add($"An arc of {ImportedNet.Listed(blankArcs)} has a blank weight, which is read as 1. PIPE 5 would let it move no token.");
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
        placeLabels.Add(name.Text, Label(place, "name")?.Text is var label && label == name.Text.Trim() ? null : label);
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
        Formula? weight = null;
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
        else if (mined.Read(source, timing.Name) is { } read)
        {
            (timing, weight) = read;
        }
        else if (labels.Flag(source, "timed") is var timed && timed == true)
        {
            timing = timing with { Rate = Value(rate, "rate") ?? new("1"), Servers = labels.Flag(source, "infiniteServer") == true ? new("infinite") : null };
        }
        else if (timed == false || (rate is not null && source.Child("rate").Child("text") is null))
        {
            // PIPE takes a transition for an immediate unless it is marked as timed.
            weight = rate is null ? Formulas.One : labels.Expression(rate, $"{item}.weight");
            var priority = Value(Label(source, "priority"), "priority") ?? new("0");
            timing = timing with { Weight = net.Print(weight, rate?.Position), Priority = priority.Text == "1" ? null : priority };
        }
        else
        {
            untimed.AddRange(rate is null ? [timing.Name.Text] : []);
            timing = timing with { Rate = Value(rate, "rate") ?? new("1") };
        }

        var transition = net.AddTransition(source.Text("id") ?? "", timing, PositionOf(source));
        if (weight is not null)
        {
            weights[transition] = weight;
        }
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
        bool isPipe = arc.Child("inscription").Child("value") is not null;
        switch (type.ToUpperInvariant())
        {
            case "NORMAL" or "REGULAR" when isPipe:
                blankArcs.UnionWith(weight is null ? [transition.Name] : []);
                PipeArcs.Add(transition, place, weight ?? Formulas.One, isInward);
                break;
            case "NORMAL" or "REGULAR":
                transition.Add(isInward ? ArcKind.Input : ArcKind.Output, place, weight ?? Formulas.One);
                break;
            case "INHIBITOR" or "INHIBITORARC" when isInward:
                weightedInhibitors.UnionWith(isPipe && weight is not (null or Constant { Value: 0 or 1 }) ? [transition.Name] : []);

                // PIPE writes a weight of 0 or none for an inhibitor arc that blocks at one token.
                transition.Add(ArcKind.Inhibitor, place, weight is null || (weight is Constant { Value: 0 } && Own(arc) is null) ? Formulas.One : weight);
                break;
            case "INHIBITION" when isInward:
                transition.AddStrict(ArcKind.Inhibitor, place, weight ?? Formulas.One);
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
