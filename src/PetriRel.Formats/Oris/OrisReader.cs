using System.Globalization;
using System.Xml.Linq;
using PetriRel.Expressions;
using PetriRel.Formats.Json;
using PetriRel.Formats.Printing;
using PetriRel.Formats.Xml;
using PetriRel.Nets;

namespace PetriRel.Formats.Oris;

/// <summary>Reads a stochastic time Petri net from the editor of ORIS.</summary>
internal sealed class OrisReader
{
    private static readonly string[] KnownProperties =
        ["0.default.name", "default.marking", "10.default.enablingFunction", "11.default.markingUpdate", "12.default.resetTransitions", "transition.stochastic",
            "transition.timed"];

    private readonly ImportedNet net;
    private readonly List<OrisFiring> firings = [];
    private readonly List<string> untimed = [];
    private readonly OrisTies ties;
    private int highestPriority = 1;

    private OrisReader(List<Mistake> mistakes) => ties = new(net = new(mistakes));

    public static ModelDocument Read(XElement root, List<Mistake> mistakes)
    {
        var reader = new OrisReader(mistakes);
        reader.ReadEntities(root.Children("tpn-entities").Elements().ToLookup(entity => entity.Name.LocalName));
        return reader.net.ToDocument(new(new()));
    }

    private static XElement? Property(XElement node, string id) =>
        node.Child("properties").Children("property").FirstOrDefault(property => property.Text("id") == id);

    private static Written NameOf(XElement node) => Property(node, "0.default.name").Written("name") ?? new("", node.Position());

    private static (double X, double Y)? PositionOf(XElement node) => NodePositions.Point(node.Text("x"), node.Text("y"));

    private void ReadEntities(ILookup<string, XElement> entities)
    {
        foreach (var other in entities.Where(
            kind => kind.Key is not ("place" or "transition" or "arc" or "inhibitor-arc" or "joint" or "note" or "note-connector")))
        {
            net.Refuse($"A <{other.Key}> cannot be carried over.", null, other.First().Position());
        }

        foreach (var node in entities["place"].Concat(entities["transition"]).Concat(entities["arc"]).Concat(entities["inhibitor-arc"]))
        {
            foreach (var property in node.Child("properties").Children("property").Where(property => !KnownProperties.Contains(property.Text("id"))))
            {
                net.Refuse(
                    $"The property '{property.Text("id")}' of the {node.Name.LocalName} '{NameOf(node).Text}' cannot be carried over.", null,
                    property.Position());
            }
        }

        foreach (var place in entities["place"])
        {
            var name = NameOf(place);
            var tokens = Value(Property(place, "default.marking"), "marking", $"places.{name.Text}");
            net.AddPlace(place.Text("uuid") ?? "", name, net.Print(tokens ?? Formulas.Zero, name.Position), PositionOf(place));
        }

        firings.AddRange(entities["transition"].Select(ReadTransition));
        net.WarnOfUntimed(untimed);
        ReadArcs([.. entities["arc"], .. entities["inhibitor-arc"]], [.. entities["joint"].Select(joint => joint.Text("uuid") ?? "")]);
        TranslateFirings();
        ties.Settle(highestPriority + 2);
    }

    private OrisFiring ReadTransition(XElement node)
    {
        var name = NameOf(node);
        string item = $"transitions.{name.Text}";
        var firing = new OrisFiring(net.AddTransition(node.Text("uuid") ?? "", ReadTiming(node, name, item), PositionOf(node)));
        firing.Transition.Guard = Value(Property(node, "10.default.enablingFunction"), "enabling-function", $"{item}.guard");
        firing.Resets.UnionWith(
            Property(node, "12.default.resetTransitions").Text("reset-transitions")?.Split([',', ';', ' '], StringSplitOptions.RemoveEmptyEntries) ?? []);
        var update = Property(node, "11.default.markingUpdate").Written("marking-update");
        foreach (string assignment in OrisExpressions.Assignments(update?.Text ?? ""))
        {
            if (assignment.Split('=', 2, StringSplitOptions.TrimEntries) is [var place, var count])
            {
                firing.Updates[place] = net.Translate(update! with { Text = count }, item, OrisExpressions.Parse);
            }
            else
            {
                net.Refuse($"The marking update '{assignment}' is no assignment.", item, update!.Position);
            }
        }

        return firing;
    }

    private TransitionDefinition ReadTiming(XElement node, Written name, string item)
    {
        var timing = Property(node, "transition.stochastic");
        var position = timing?.Position();
        Formula Needed(string attribute)
        {
            var value = Value(timing, attribute, item);
            if (value is null)
            {
                net.Refuse($"The timing of '{name.Text}' lacks '{attribute}'.", item, position);
            }

            return value ?? Formulas.One;
        }

        if (timing is null && Property(node, "transition.timed") is null)
        {
            untimed.Add(name.Text);
            return new(name) { Rate = new("1") };
        }

        string kind = timing is null ? "an interval with no distribution" : timing.Text("property-data-type")?.Split('.')[^1] ?? "not given";
        var fixedDelay = kind == "deterministic" ? Needed("value") : null;
        switch (kind)
        {
            case "exponential":
                return new(name) { Rate = net.Print(Needed("lambda"), position) };
            case "immediate":
            case "deterministic" when fixedDelay is Constant { Value: 0 }:
                return new(name)
                {
                    Weight = net.Print(Value(timing, "weight", item) ?? Formulas.One, position),
                    Priority = new($"{PriorityOf(timing, item)}", position)
                };
            case "deterministic":
                ties.Add(name.Text, PriorityOf(timing, item), net.Print(Value(timing, "weight", item) ?? Formulas.One, position));
                return new(name) { Delay = net.Print(Formulas.Call("det", fixedDelay!), position) };
            case "uniform":
                return new(name) { Delay = net.Print(Formulas.Call("uniform", Needed("eft"), Needed("lft")), position) };
            case "erlang":
                return new(name) { Delay = net.Print(Formulas.Call("erlang", Needed("k"), Needed("lambda")), position) };
            default:
                net.Refuse($"The delay of '{name.Text}' is {kind}, which has no counterpart in PetriRel.", item, position ?? node.Position());
                return new(name) { Rate = new("1") };
        }
    }

    private int PriorityOf(XElement? timing, string item)
    {
        string text = timing.Text("priority") ?? "0";
        if (!int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int priority) || priority is < 0 or > int.MaxValue - 2)
        {
            net.Refuse($"The priority '{text}' is no whole number of 0 or more.", item, timing?.Position());
            return 0;
        }

        highestPriority = Math.Max(highestPriority, priority);
        return priority;
    }

    /// <summary>An arc may be drawn in pieces, from joint to joint.</summary>
    private void ReadArcs(List<XElement> pieces, HashSet<string> joints)
    {
        var onward = pieces.Where(piece => joints.Contains(piece.Text("from") ?? "")).ToLookup(piece => piece.Text("from"));
        HashSet<string> passed = [];
        foreach (var first in pieces.Where(piece => !joints.Contains(piece.Text("from") ?? "")))
        {
            List<XElement> chain = [first];
            while (chain[^1].Text("to") is { } joint && onward[joint].ToList() is [var next] && passed.Add(joint))
            {
                chain.Add(next);
            }

            if (net.Ends(first.Text("from"), chain[^1].Text("to"), first.Position()) is not var (place, transition, isInward))
            {
                continue;
            }

            bool inhibits = chain.Exists(piece => piece.Name.LocalName == "inhibitor-arc");
            if (inhibits && !isInward)
            {
                net.Refuse($"An inhibitor arc leads from the transition '{transition.Name}' to the place '{place}'.", null, first.Position());
            }

            transition.Add(inhibits ? ArcKind.Inhibitor : isInward ? ArcKind.Input : ArcKind.Output, place, Formulas.One);
        }

        if (onward.FirstOrDefault(loose => !passed.Contains(loose.Key!)) is { } unreached)
        {
            net.Refuse("An arc starts at a joint that no single arc leads through.", null, unreached.First().Position());
        }
    }

    private void TranslateFirings()
    {
        var clocks = net.Transitions.FindAll(transition => transition.Timing.Delay is not null);
        HashSet<string> names = [.. net.Transitions.Select(transition => transition.Name)];
        List<string> split = [];
        foreach (var (firing, restarts) in firings.ConvertAll(firing => (firing, clocks.Exists(firing.MayRestart))))
        {
            foreach (string unknown in firing.Resets.Where(reset => !names.Contains(reset)))
            {
                net.Refuse($"It resets '{unknown}', which is no transition.", $"transitions.{firing.Transition.Name}", firing.Transition.Timing.Name.Position);
            }

            split.AddRange(restarts ? [firing.Transition.Name] : []);
            (restarts ? firing.Split(net, clocks, highestPriority + 1) : firing).TurnUpdatesIntoArcs();
        }

        if (split.Count > 0)
        {
            net.Warnings.Add(
                $"In ORIS a firing of {ImportedNet.Listed(split)} can restart another delay. To keep that, "
                + "each is followed by an added place and an added immediate.");
        }
    }

    private Formula? Value(XElement? property, string attribute, string item) =>
        property.Written(attribute) is { } source ? net.Translate(source, item, OrisExpressions.Parse) : null;
}
