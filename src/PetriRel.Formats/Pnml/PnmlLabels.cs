using System.Xml.Linq;
using PetriRel.Expressions;
using PetriRel.Formats.Printing;
using PetriRel.Formats.Xml;
using PetriRel.Nets;

namespace PetriRel.Formats.Pnml;

/// <summary>The values of PNML labels, as the standard and as PIPE write them.</summary>
internal sealed class PnmlLabels(ImportedNet net, Dictionary<string, Formula> capacities)
{
    private readonly Dictionary<string, Formula> definitions = [];
    private readonly Dictionary<string, double> values = [];
    private string? tokenClass;

    /// <summary>
    /// The standard puts a value in <c>text</c> and PIPE in <c>value</c>, and some tools use an attribute. Null if the label is absent or blank.
    /// </summary>
    public static Written? Label(XElement node, string name)
    {
        var label = node.Child(name);
        var holder = label.Child("text") ?? label.Child("value") ?? (label is { HasElements: false } ? label : null);
        return holder is not null && !string.IsNullOrWhiteSpace(holder.Value)
            ? new(holder.Value.Trim(), holder.Position())
            : label.Written("value") ?? node.Written(name);
    }

    public bool? Flag(XElement node, string name)
    {
        var label = Label(node, name);
        bool? value = label?.Text.ToUpperInvariant() switch { "TRUE" or "1" => true, "FALSE" or "0" => false, _ => null };
        if (label is not null && value is null)
        {
            net.Refuse($"<{name}> must be true or false, not '{label.Text}'.", null, label.Position);
        }

        return value;
    }

    /// <summary>A number of tokens, which PIPE may write after its class, as in <c>Default,2</c>.</summary>
    public Formula? Tokens(Written? label, string item)
    {
        string[] parts = label?.Text.Split(',', StringSplitOptions.TrimEntries) ?? [];
        if (parts.Length >= 2 && parts[0].Any(char.IsLetter) && !parts[0].Contains('(', StringComparison.Ordinal))
        {
            tokenClass ??= parts[0];
            if (parts.Length > 2 || parts[0] != tokenClass)
            {
                throw ImportedNet.Coloured($"'{label!.Text}' counts tokens of more than one class", label.Position);
            }

            label = parts[1].Length == 0 ? null : label! with { Text = parts[1].Replace('@', ',') };
        }

        return label is null ? null : Expression(label, item);
    }

    public Formula Expression(Written label, string item) =>
        definitions.GetValueOrDefault(label.Text) ?? net.Translate(label, item, text => Translate(ForeignExpression.Parse(text)));

    /// <summary>One of PIPE's named values becomes a parameter, unless it reads the marking: then it is written out wherever it is used.</summary>
    public void Define(XElement definition)
    {
        if ((definition.Written("name") ?? definition.Written("id"), definition.Written("expression")) is not ({ } name, { } expression))
        {
            net.Refuse("A <definition> needs a name and an expression.", null, definition.Position());
            return;
        }

        var value = Expression(expression, $"parameters.{name.Text}");
        if (!value.Nodes().Take(ImportedNet.MaxFormulaNodes).Any(node => node is TokenCount))
        {
            string free = net.Places.Exists(place => place.Name.Text == name.Text) ? net.FreeName(name.Text) : name.Text;
            net.Parameters.Add(new(name with { Text = free }, net.Print(value, expression.Position)));
            values[free] = new Signs(ValueOf, _ => false).Value(value) ?? double.NaN;
            value = new Symbol(free);
        }

        definitions[name.Text] = value;
        definitions.TryAdd(definition.Text("id") ?? name.Text, value);
    }

    /// <summary>The value that the file gives a parameter.</summary>
    public double? ValueOf(string parameter) => values.TryGetValue(parameter, out double value) ? value : null;

    public bool Defines(string name) => definitions.ContainsKey(name);

    private Formula Translate(Formula formula) => formula switch
    {
        Numeral number => number.Value,
        Symbol name => definitions.GetValueOrDefault(name.Name) ?? throw new FormatException($"The file does not define '{name.Name}'."),
        FunctionCall { Name: "#", Arguments: [Symbol place, ..] } => new TokenCount(0, place.Name),
        FunctionCall { Name: "cap", Arguments: [Symbol place] } => capacities.GetValueOrDefault(place.Name, Formulas.Zero),
        FunctionCall { Name: not ("ceil" or "floor" or "min" or "max") } call => throw ForeignExpression.Unsupported(call),
        _ => formula.Map(Translate),
    };
}
