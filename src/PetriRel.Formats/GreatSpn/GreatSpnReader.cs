using System.Globalization;
using System.Xml.Linq;
using PetriRel.Expressions;
using PetriRel.Formats.Json;
using PetriRel.Formats.Printing;
using PetriRel.Formats.Xml;
using PetriRel.Nets;

namespace PetriRel.Formats.GreatSpn;

/// <summary>Reads one <c>gspn</c> page of a project of GreatSPN's editor.</summary>
internal sealed class GreatSpnReader
{
    /// <summary>The size of GreatSPN's unit of length in our layout.</summary>
    public const double PixelsPerUnit = 20;

    public const string AnnexTarget = "petrirel";

    private readonly ImportedNet net;
    private readonly GreatSpnExpressions expressions;
    private readonly GreatSpnFormulas formulas;
    private readonly HashSet<string> realNames;
    private readonly List<string> rateSetsServers = [];

    private GreatSpnReader(ImportedNet net, XElement page, List<XElement> nodes)
    {
        (this.net, formulas) = (net, new(page));
        realNames = [.. nodes.Where(IsReal).Select(node => NameOf(node).Text)];
        expressions = new(realNames);
    }

    public static ModelDocument Read(XElement root, string? page, List<Mistake> mistakes)
    {
        var net = new ImportedNet(mistakes);
        var source = XmlFile.ChoosePage([.. root.Children("gspn")], "name", page, net.Warnings);
        List<XElement> nodes = [.. source.Children("nodes").Elements()];
        if (nodes.Find(node => node.Name.LocalName is "color-class" or "color-var" || node.Text("domain") is not null) is { } coloured)
        {
            throw ImportedNet.Coloured(
                $"it has the {coloured.Name.LocalName} '{NameOf(coloured).Text}'{(coloured.Name.LocalName == "place" ? " with a colour domain" : "")}",
                coloured.Position());
        }

        new GreatSpnReader(net, source, nodes).ReadPage(source, nodes);
        var annex = source.Nodes().OfType<XProcessingInstruction>().FirstOrDefault(instruction => instruction.Target == AnnexTarget);
        return net.ToDocument(annex is null ? new(new() { Name = source.Text("name") }) : Annex.Read(annex.Data, annex.Position(), mistakes));
    }

    /// <summary>What is left to do in either of GreatSPN's formats, once the arcs are read.</summary>
    public static void Finish(ImportedNet net, IEnumerable<Written> templatesWithoutValue)
    {
        // A source has no enabling degree, and GreatSPN fires it at its plain rate.
        foreach (var transition in net.Transitions.Where(transition => transition[ArcKind.Input].Count == 0))
        {
            transition.Timing = transition.Timing with { Servers = null };
        }

        foreach (var name in templatesWithoutValue)
        {
            net.Refuse($"The template '{name.Text}' has no value. Give it one with --set {name.Text}=VALUE.", $"parameters.{name.Text}", name.Position);
        }
    }

    private static bool IsReal(XElement node) => (node.Text("consttype") ?? node.Text("type")) == "REAL";

    private static Written NameOf(XElement node) => node.Written("name") ?? new("", node.Position());

    private static (double X, double Y)? PositionOf(XElement node) => NodePositions.Point(node.Text("x"), node.Text("y"), PixelsPerUnit);

    private void ReadPage(XElement page, List<XElement> nodes)
    {
        nodes.ForEach(ReadNode);
        foreach (var arc in page.Children("edges").Elements())
        {
            ReadArc(arc);
        }

        var unbound = nodes.Where(node => node.Name.LocalName == "template" && node.Text("last-binding") is null).Select(NameOf);
        Finish(net, unbound.Where(name => expressions.Used.Contains(name.Text)));
        if (rateSetsServers.Count > 0)
        {
            net.Warnings.Add(
                $"The rate of {ImportedNet.Listed(rateSetsServers)} is an expression. As in GreatSPN's solvers, it is the whole rate, "
                + "whatever the number of servers.");
        }
    }

    private void ReadNode(XElement node)
    {
        var name = NameOf(node);
        switch (node.Name.LocalName)
        {
            case "place":
                if (node.Text("type") is not (null or "DISCRETE"))
                {
                    net.Refuse($"The place '{name.Text}' is continuous, which cannot be carried over.", $"places.{name.Text}", node.Position());
                }

                net.AddPlace(name.Text, name, Value(node, "marking", $"places.{name.Text}", expressions.Whole) ?? new("0"), PositionOf(node));
                break;
            case "transition":
                var transition = net.AddTransition(name.Text, ReadTiming(node, name), PositionOf(node));
                transition.Guard = node.Written("guard") is { } guard ? net.Translate(guard, $"transitions.{name.Text}.guard", expressions.Real) : null;
                break;
            case "constant" or "template":
                string attribute = node.Name.LocalName == "constant" ? "value" : "last-binding";
                var value = Value(node, attribute, $"parameters.{name.Text}", IsReal(node) ? expressions.Real : expressions.Whole);
                net.Parameters.Add(new(name, value ?? new(attribute == "value" ? "" : "1", name.Position)));
                break;
            case not "text-box" and var other:
                net.Refuse($"The <{other}> '{name.Text}' cannot be carried over.", null, node.Position());
                break;
        }
    }

    private TransitionDefinition ReadTiming(XElement node, Written name)
    {
        string item = $"transitions.{name.Text}";
        switch (node.Text("type"))
        {
            case "IMM":
                return new(name)
                {
                    Weight = Value(node, "weight", $"{item}.weight", expressions.Real) ?? new("1"),
                    Priority = Value(node, "priority", $"{item}.priority", expressions.Whole),
                };
            case "GEN":
                var density = node.Written("delay") ?? new("1.0", node.Position());
                return new(name) { Delay = net.Print(net.Translate(density, $"{item}.delay", expressions.Delay), density.Position) };
            case "EXP":
                var given = node.Written("delay") ?? new("1");
                var rate = net.Translate(given, $"{item}.rate", expressions.Real);
                var servers = node.Text("nservers")?.Trim() switch
                {
                    null or "Infinite" => new("infinite"),
                    "Single" => null,
                    _ => Value(node, "nservers", $"{item}.servers", expressions.Whole),
                };

                // The editor goes by the spelling: even (2.0) or an INTEGER constant is passed on as a function of the marking.
                bool isPlain = realNames.Contains(given.Text.Trim()) || double.TryParse(given.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out _);
                if (servers is { Text: not "1" } && !isPlain)
                {
                    rateSetsServers.Add(name.Text);
                    servers = null;
                }

                return new(name) { Rate = net.Print(rate, given.Position), Servers = servers is { Text: "1" } ? null : servers };
            case var other:
                net.Refuse(
                    $"The transition '{name.Text}' is {(other == "CONT" ? "continuous" : $"of the type '{other}'")}, which cannot be carried over.",
                    item, node.Position());
                return new(name) { Rate = new("1") };
        }
    }

    private void ReadArc(XElement arc)
    {
        if (net.Ends(arc.Text("tail"), arc.Text("head"), arc.Position()) is not var (place, transition, isInward))
        {
            return;
        }

        string item = $"transitions.{transition.Name}";
        string? sort = arc.Text("kind") ?? arc.Text("type");
        ArcKind? kind = (sort, isInward) switch
        {
            ("INPUT" or "INPUT_OR_OUTPUT", true) => ArcKind.Input,
            ("OUTPUT" or "INPUT_OR_OUTPUT", false) => ArcKind.Output,
            ("INHIBITOR", true) => ArcKind.Inhibitor,
            _ => null,
        };
        if (kind is null)
        {
            net.Refuse($"An arc of the kind '{sort}' {(isInward ? "from" : "to")} the place '{place}' cannot be carried over.", item, arc.Position());
            return;
        }

        var multiplicity = formulas.Of(arc, "mult") ?? arc.Written("multiplicity");
        transition.AddStrict(kind.Value, place, multiplicity is null ? Formulas.One : net.Translate(multiplicity, item, expressions.Whole));
    }

    private Written? Value(XElement node, string attribute, string item, Func<string, Formula> translate) =>
        formulas.Of(node, attribute) is { } source ? net.Print(net.Translate(source, item, translate), source.Position) : null;
}
