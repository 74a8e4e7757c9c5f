using System.Text.RegularExpressions;
using System.Xml.Linq;
using PetriRel.Expressions;
using PetriRel.Formats.Json;
using PetriRel.Formats.Printing;
using PetriRel.Formats.Xml;
using PetriRel.Nets;
using static PetriRel.Formats.Printing.TypedPrinter;

namespace PetriRel.Formats.GreatSpn;

/// <summary>Writes a project for GreatSPN's editor, or refuses by name whatever GreatSPN cannot express.</summary>
internal sealed partial class GreatSpnWriter
{
    private const string FileVersion = "121";
    private const int NodesInRow = 10;

    private static readonly string[] Keywords =
    [
        "True", "False", "Infinite", "clock", "Act", "PROB_TA", "in", "is", "CN", "Card", "Subclass", "All", "when", "ever", "If", "Min", "Max", "Mod", "Pow",
        "Fract", "Factorial",
        "Abs", "Sin", "Cos", "Tan", "Asin", "Acos", "Atan", "Exp", "Log", "Sqrt", "Ceil", "Floor", "Round", "Binomial", "ordered", "unordered",
        "circular", "enum", "agent",
        "Call", "FBA", "FromList", "FromTable", "FromTimeTable", "true", "false",
    ];

    private readonly Net net;
    private readonly GreatSpnPrinter printer;
    private readonly NodePositions positions;
    private readonly List<Mistake> mistakes = [];
    private readonly HashSet<string> names = [];
    private readonly List<(XAttribute Attribute, string Number, string Item)> computed = [];
    private int unplaced;

    private GreatSpnWriter(ModelDocument document, Net net) => (this.net, printer, positions) = (net, new(net), NodePositions.Read(document.Layout));

    public static string Write(ModelDocument document, Net net, List<string> notes)
    {
        var writer = new GreatSpnWriter(document, net);
        var definition = net.Definition;
        string title = Unfit().Replace(definition.Name ?? "Net", "_");
        title = title is [not (>= '0' and <= '9'), ..] ? title : $"_{title}";
        var page = new XElement(
            "gspn",
            new XAttribute("name", title),
            new XElement(
                "nodes", definition.Places.Select(writer.Place), net.Transitions.Select(writer.Transition), definition.Parameters.Select(writer.Constant)),
            new XElement("edges", definition.Transitions.SelectMany(writer.Arcs)),
            new XProcessingInstruction(GreatSpnReader.AnnexTarget, Annex.Write(document with { Net = definition with { Parameters = [] }, Layout = null })));
        page.Add(writer.computed.ConvertAll(value => GreatSpnFormulas.Replace(value.Attribute, value.Number)));
        if (writer.computed.Count > 0)
        {
            notes.Add(
                $"GreatSPN's solvers need plain numbers in {ImportedNet.Listed([.. writer.computed.Select(value => value.Item).Distinct()])}, "
                + "so these have their present values. They will not follow a constant that is changed there.");
        }

        if (net.Transitions.Where(transition => transition.Arcs.Any(arc => arc.Variable is not null)).Select(transition => transition.Name).ToList()
            is [_, ..] varying)
        {
            notes.Add($"An arc of {ImportedNet.Listed(varying)} reads the marking. Not all of GreatSPN's solvers take that: the others read it as 1.");
        }

        if (definition.Up is not null || definition.Rewards.Count + document.Analyses.Count > 0)
        {
            notes.Add("A GreatSPN net has no up, rewards or analyses. PetriRel reads them back from this file, until GreatSPN saves it again.");
        }

        return writer.mistakes.Count == 0
            ? XmlFile.Write(new("project", new XAttribute("name", title), new XAttribute("version", FileVersion), page))
            : throw new InputException(writer.mistakes);
    }

    [GeneratedRegex("[^A-Za-z0-9_]")]
    private static partial Regex Unfit();

    private XElement Node(string kind, Written name, string item, (double X, double Y)? position, params XAttribute?[] attributes)
    {
        if (Unfit().IsMatch(name.Text) || char.IsAsciiDigit(name.Text[0]) || Keywords.Contains(name.Text))
        {
            mistakes.Add(
                new($"GreatSPN cannot take the name '{name.Text}'. "
                    + "Its names have only A to Z, digits and _, start with no digit, and are none of its keywords.", item, name.Position));
        }
        else if (!names.Add(name.Text))
        {
            mistakes.Add(new($"In GreatSPN a transition cannot share the name '{name.Text}' with a place or a parameter.", item, name.Position));
        }

        var (x, y) = position ?? (60 + (120 * (unplaced % NodesInRow)), 60 + (100 * (unplaced++ / NodesInRow)));
        return new(
            kind,
            new XAttribute("name", name.Text),
            attributes,
            new XAttribute("x", NodePositions.Text(x / GreatSpnReader.PixelsPerUnit)),
            new XAttribute("y", NodePositions.Text(y / GreatSpnReader.PixelsPerUnit)));
    }

    private XAttribute? Attribute(string key, Written? source, string item, Func<Formula, string> print)
    {
        try
        {
            return source is null ? null : new(key, print(Parse(source)));
        }
        catch (FormatException problem)
        {
            mistakes.Add(new(problem.Message, item, source!.Position));
            return null;
        }
    }

    /// <summary>Has an expression over parameters written as its value, since GreatSPN's solvers would read it as 1.</summary>
    private XAttribute? Plain(XAttribute? attribute, double? value, string item, bool mayBeName = false)
    {
        if (attribute is not null && value is { } number && printer.Number(new Constant(number)) is var text && text != attribute.Value
            && !(mayBeName && printer.WholeParameters.Contains(attribute.Value)))
        {
            computed.Add((attribute, text, item));
        }

        return attribute;
    }

    private XElement Place(Named place)
    {
        string item = $"places.{place.Name.Text}";
        var marking = Attribute("marking", place.Value.Text == "0" ? null : place.Value, item, printer.Whole);
        marking = Plain(marking, Count(place.Value), item, mayBeName: true);
        return Node("place", place.Name, item, positions.Places.TryGetValue(place.Name.Text, out var at) ? at : null, marking);
    }

    private XElement Constant(Named parameter)
    {
        string item = $"parameters.{parameter.Name.Text}";
        bool whole = printer.WholeParameters.Contains(parameter.Name.Text);
        var value = Plain(Attribute("value", parameter.Value, item, whole ? printer.Whole : printer.Number), net.Parameters[parameter.Name.Text], item);
        return Node("constant", parameter.Name, item, null, new("consttype", whole ? "INTEGER" : "REAL"), value);
    }

    /// <summary>Null for one that reads the marking.</summary>
    private int? Count(Written count) => net.Number(count, "", []) is { } value ? NetChecker.AsCount(value) : null;

    private XElement Transition(NetTransition transition)
    {
        var definition = transition.Definition;
        string item = $"transitions.{transition.Name}";
        if (transition is { Resumes: true, Timing: Timing.General })
        {
            mistakes.Add(new("GreatSPN has no delay that resumes.", $"{item}.memory", definition.Memory!.Position));
        }

        XAttribute?[] timing = transition.Timing switch
        {
            Timing.Immediate =>
                [new("type", "IMM"), Attribute("weight", definition.Weight, $"{item}.weight", printer.Number), Priority(transition, $"{item}.priority")],
            Timing.General => [new("type", "GEN"), Attribute("delay", definition.Delay, $"{item}.delay", printer.Density)],
            _ => [new("type", "EXP"), .. Rate(transition, $"{item}.rate")],
        };
        var guard = Attribute("guard", Guard(definition), $"{item}.guard", printer.Condition);
        return Node("transition", definition.Name, item, positions.Transitions.TryGetValue(transition.Name, out var at) ? at : null, [.. timing, guard]);
    }

    // A weight of 0 disables our immediates, but GreatSPN goes by arcs and guard alone.
    private Written? Guard(TransitionDefinition transition)
    {
        Signs signs = new(
            name => net.Parameters.TryGetValue(name, out double value) ? value : null,
            place => transition.Inputs.Any(arc => arc.Name.Text == place && Count(arc.Value) > 0));
        return transition.Weight is not { } weight || signs.IsPositive(Parse(weight))
            ? transition.Guard
            : Written.Of(Formulas.And(transition.Guard is null ? null : Parse(transition.Guard), Formulas.AboveZero(Parse(weight))), weight.Position);
    }

    // GreatSPN's priorities start at 1.
    private XAttribute? Priority(NetTransition transition, string item)
    {
        int shift = net.Transitions.Any(other => other is { Timing: Timing.Immediate, Priority: 0 }) ? 1 : 0;
        var given = transition.Definition.Priority ?? (shift == 0 ? null : new("1"));
        return Plain(
            Attribute("priority", given, item, priority => printer.Whole(Formulas.Plus(priority, new Constant(shift)))), transition.Priority + shift, item);
    }

    // GreatSPN's solvers count servers only for a rate that is one number or one real constant, so any other has them multiplied in.
    private XAttribute?[] Rate(NetTransition transition, string item)
    {
        var definition = transition.Definition;
        var rate = BaseRate(definition);
        bool unlimited = transition.Servers == NetTransition.Unlimited;
        bool plain = (rate is Constant || (rate is Symbol name && net.Parameters.ContainsKey(name.Name) && !printer.WholeParameters.Contains(name.Name)))
            && (definition.Servers is null || unlimited || Parse(definition.Servers) is Constant)
            && definition.Inputs.Count > 0;
        return
        [
            Attribute("delay", definition.Rate ?? definition.Delay, item, _ => printer.Number(plain ? rate : WholeRate(transition))),
            new("nservers", !plain ? "1" : unlimited ? "Infinite" : $"{transition.Servers}"),
        ];
    }

    private IEnumerable<XElement> Arcs(TransitionDefinition transition)
    {
        string name = transition.Name.Text;
        string item = $"transitions.{name}";
        XElement Arc(string kind, string tail, string head, Written count) => new(
            "arc",
            new XAttribute("head", head),
            new XAttribute("kind", kind),
            Plain(Attribute("mult", count.Text == "1" ? null : count, item, printer.Whole), Count(count), item, mayBeName: true),
            new XAttribute("tail", tail));

        // In GreatSPN an inhibitor arc of 0 always blocks, where ours never does.
        Written Limit(Written count) =>
            Parse(count) is Constant { Value: > 0 } ? count : new($"if(({count.Text}) > 0, {count.Text}, {int.MaxValue})", count.Position);
        return
        [
            .. transition.Inputs.Select(arc => Arc("INPUT", arc.Name.Text, name, arc.Value)),
            .. transition.Outputs.Select(arc => Arc("OUTPUT", name, arc.Name.Text, arc.Value)),
            .. transition.Inhibitors.Select(arc => Arc("INHIBITOR", arc.Name.Text, name, Limit(arc.Value))),
        ];
    }
}
