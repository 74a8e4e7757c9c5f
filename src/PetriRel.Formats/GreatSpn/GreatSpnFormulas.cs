using System.Xml.Linq;
using PetriRel.Formats.Xml;
using PetriRel.Nets;

namespace PetriRel.Formats.GreatSpn;

/// <summary>
/// The expressions behind the plain numbers in a project that we wrote. GreatSPN's solvers read most other values as 1,
/// so the expressions travel in instructions that GreatSPN skips.
/// </summary>
internal sealed class GreatSpnFormulas
{
    private const string Target = "petrirel-formula";

    private readonly Dictionary<(string Key, string Shown), string> formulas = [];

    public GreatSpnFormulas(XElement page)
    {
        foreach (var instruction in page.Nodes().OfType<XProcessingInstruction>().Where(instruction => instruction.Target == Target))
        {
            if (instruction.Data.Split(' ', 3) is [var key, var shown, var formula])
            {
                formulas[(key, shown)] = formula;
            }
        }
    }

    /// <summary>Puts a number in place of an attribute's expression, and gives the instruction that remembers it.</summary>
    public static XProcessingInstruction Replace(XAttribute attribute, string number)
    {
        XProcessingInstruction instruction = new(Target, $"{Key(attribute.Parent!, attribute.Name.LocalName)} {number} {attribute.Value}");
        attribute.Value = number;
        return instruction;
    }

    /// <summary>An attribute's expression, unless someone has since changed the number that stands for it.</summary>
    public Written? Of(XElement node, string attribute) =>
        node.Written(attribute) is var shown && shown is not null && formulas.TryGetValue((Key(node, attribute), shown.Text), out string? formula)
            ? shown with { Text = formula }
            : shown;

    private static string Key(XElement node, string attribute) =>
        $"{node.Text("name") ?? $"{node.Text("kind")}:{node.Text("tail")}:{node.Text("head")}"}.{attribute}";
}
