using System.Globalization;
using System.Xml.Linq;
using PetriRel.Expressions;
using PetriRel.Formats.Json;
using PetriRel.Formats.Xml;
using PetriRel.Nets;
using static PetriRel.Formats.Trees.TreeNet;

namespace PetriRel.Formats.Trees;

/// <summary>Reads the fault tree of one top event from a file in the Open-PSA Model Exchange Format.</summary>
internal static class OpenPsaReader
{
    private static readonly string[] Containers = ["opsa-mef", "define-fault-tree", "define-component", "model-data"];

    private static readonly string[] Known =
        [.. Containers, "define-gate", "define-basic-event", "define-house-event", "define-parameter", "define-CCF-group", "label", "attributes"];

    /// <param name="root">The file.</param>
    /// <param name="page">The top event; by default the first gate that no other uses.</param>
    public static ModelDocument Read(XElement root, string? page)
    {
        if (root.DescendantsAndSelf().Where(own => Containers.Contains(own.Name.LocalName)).Elements()
            .FirstOrDefault(own => !Known.Contains(own.Name.LocalName)) is { } other)
        {
            throw new InputException(
                $"<{other.Name.LocalName}> cannot be carried over. Fault trees are read, but not event trees, substitutions, alignments or other files.",
                position: other.Position());
        }

        var (names, net) = (new OpenPsaNames(root), new TreeNet());
        OrderedDictionary<string, List<Written>> gates = [];
        foreach (var gate in names.Definitions.Where(own => own.Name.LocalName == "define-gate"))
        {
            gates[names[gate]] = [.. OpenPsaNames.Only(gate).DescendantsAndSelf().Where(IsReference)
                .Select(own => new Written(names[names.Find(own)], own.Position()))];
        }

        IEnumerable<Written> InputsOf(string name) => gates.GetValueOrDefault(name) ?? [];
        BottomUp(gates.Keys, InputsOf);
        string[] tops = [.. gates.Keys.Except(gates.Values.SelectMany(inputs => inputs).Select(input => input.Text))];
        string top = page ?? tops.FirstOrDefault() ?? throw new InputException("The file holds no gate.");
        if (!gates.ContainsKey(top))
        {
            throw new InputException($"There is no gate '{top}'.{Spelling.Suggestion(top, gates.Keys)}");
        }

        net.Warnings.AddRange(
            page is null && tops.Length > 1 ? [$"The file has {tops.Length} top events, and the first, '{top}', is read. Choose another with --page."] : []);
        OpenPsaEvents events = new(names, net);
        var used = BottomUp([top], InputsOf).ToHashSet();
        foreach (var definition in names.Definitions.Where(own => own.Name.LocalName != "define-parameter" && used.Contains(names[own])))
        {
            Written name = new(names[definition], definition.Position());
            switch (definition.Name.LocalName)
            {
                case "define-gate" when OpenPsaNames.Only(definition) is var formula:
                    net.AddGate(name, KindOf(formula), gates[name.Text].Select(input => input.Text), Written.Of(Not(Occurs(formula, names))));
                    break;
                case "define-house-event":
                    bool holds = definition.Child("constant") is { } constant && Occurs(constant, names) is Truth { Value: true };
                    net.AddGate(name, holds ? "true" : "false", [], new(holds ? "false" : "true"));
                    break;
                default:
                    events.Add(definition);
                    break;
            }
        }

        return net.Finish(root.Text("name") ?? root.Child("define-fault-tree").Text("name"), top, 8760);
    }

    private static bool IsReference(XElement formula) => formula.Name.LocalName is "event" or "gate" or "basic-event" or "house-event";

    /// <summary>What the picture calls a gate. Nested formulas are not drawn, so they must not pass for a plain gate.</summary>
    private static string KindOf(XElement formula) => IsReference(formula) ? "or"
        : !OpenPsaNames.Content(formula).TrueForAll(IsReference) ? "logic"
        : formula.Name.LocalName == "atleast" ? $"{formula.Text("min")} of {formula.Elements().Count()}" : formula.Name.LocalName;

    /// <summary>The condition that a formula holds.</summary>
    private static Formula Occurs(XElement formula, OpenPsaNames names)
    {
        Formula[] all = [.. OpenPsaNames.Content(formula).Select(own => Occurs(own, names))];
        int? Bound(string key) => int.TryParse(formula.Text(key), CultureInfo.InvariantCulture, out int number) && number >= 0 ? number : null;
        Binary Count(Operator comparison, int limit) => new(comparison, Chain(Operator.Add, all), Constant.Typed(limit));
        return (formula.Name.LocalName, all) switch
        {
            (_, []) when IsReference(formula) => Not(IsUp(names[names.Find(formula)])),
            ("constant", []) when formula.Text("value")?.Trim() is "true" or "false" => new Truth(formula.Text("value")!.Trim() == "true"),
            ("and", [_, ..]) => Chain(Operator.And, all),
            ("or", [_, ..]) => Chain(Operator.Or, all),
            ("not", [var only]) => Not(only),
            ("nand", [_, ..]) => Not(Chain(Operator.And, all)),
            ("nor", [_, ..]) => Not(Chain(Operator.Or, all)),
            ("xor", [var a, var b]) => new Binary(Operator.NotEqual, a, b),
            ("iff", [var a, var b]) => new Binary(Operator.Equal, a, b),
            ("imply", [var a, var b]) => new Binary(Operator.Or, Not(a), b),
            ("atleast", [_, ..]) when Bound("min") is { } least => Count(Operator.GreaterOrEqual, least),
            ("cardinality", [_, ..]) when (Bound("min"), Bound("max")) is ({ } least, { } most) =>
                new Binary(Operator.And, Count(Operator.GreaterOrEqual, least), Count(Operator.LessOrEqual, most)),
            _ => throw new InputException($"This <{formula.Name.LocalName}> with {all.Length} inputs cannot be carried over.", position: formula.Position()),
        };
    }

    /// <summary>The negation of a condition. That of an AND or an OR goes to its inputs, so that a plain gate is up by its inputs' being up.</summary>
    private static Formula Not(Formula condition) => condition switch
    {
        Unary { Operator: Operator.Not } not => not.Operand,
        Binary { Operator: Operator.And or Operator.Or } both =>
            new Binary(both.Operator == Operator.And ? Operator.Or : Operator.And, Not(both.Left), Not(both.Right)),
        _ => new Unary(Operator.Not, condition),
    };
}
