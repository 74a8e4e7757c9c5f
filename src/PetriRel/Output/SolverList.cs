using System.Text;
using System.Text.Json;
using PetriRel.Hosting;
using PetriRel.Solving;
using PetriRel.Text;

namespace PetriRel.Output;

/// <summary>Describes solvers from their declarations.</summary>
internal static class SolverList
{
    private const int NamesPerLine = 5;

    public static string Table(SolverCatalog catalog)
    {
        var text = new StringBuilder();
        foreach (var solver in catalog.Declarations)
        {
            text.Append(TextTable.Printable($"{solver.Name}: {solver.Summary}")).Append('\n');
            text.Append(TextTable.Write(
            [
                .. solver.Options.Select((option, i) => new[] { i == 0 ? "options" : "", option.Name, $"{option.Summary} ({Terms(option)})" }),
                .. solver.Measures.Select((measure, i) => new[] { i == 0 ? "measures" : "", Label(measure), measure.Summary }),
                .. catalog.Methods(solver.Name).Chunk(NamesPerLine)
                    .Select((some, i) => new[] { i == 0 ? "methods" : "", "", string.Join(", ", some.Select(method => method.Name)) }),
            ]));
            text.Append('\n');
        }

        text.Append("Every solver also takes\n").Append(TextTable.Write(
        [
            [CommonOptions.Tolerance.Name, CommonOptions.Tolerance.Summary],
            [CommonOptions.Method.Name, CommonOptions.Method.Summary],
            [CommonOptions.Measures, CommonOptions.MeasuresSummary],
        ]));
        var methods = catalog.Declarations.SelectMany(solver => catalog.Methods(solver.Name)).DistinctBy(method => method.Name);
        var lines = methods.OrderBy(method => method.Name, StringComparer.Ordinal).Select(method => new[] { method.Name, method.Summary });
        return text.Append("\nThe methods\n").Append(TextTable.Write(lines)).ToString();
    }

    public static string Json(SolverCatalog catalog) => ResultsJson.Document(json => json.WriteObjects("solvers", catalog.Declarations, solver =>
    {
        json.WriteString("name", solver.Name);
        json.WriteString("summary", solver.Summary);
        json.WriteObjects("options", solver.Options, option =>
        {
            json.WriteString("name", option.Name);
            json.WriteString("kind", JsonNamingPolicy.KebabCaseLower.ConvertName(option.Kind.ToString()));
            json.WriteString("summary", option.Summary);
            json.WriteBoolean("required", option.Required);
            json.WriteString("default", option.Default);
            ResultsJson.WriteTexts(json, "choices", option.Choices);
        });
        json.WriteObjects("measures", solver.Measures, measure =>
        {
            json.WriteString("name", measure.Name);
            json.WriteString("summary", measure.Summary);
            ResultsJson.WriteTexts(json, "keys", measure.Keys);
            json.WriteBoolean("needsUp", measure.NeedsUp);
            json.WriteBoolean("heldRelatively", measure.HeldRelatively);
        });
        json.WriteObjects("methods", catalog.Methods(solver.Name), method =>
        {
            json.WriteString("name", method.Name);
            json.WriteString("summary", method.Summary);
        });
    }));

    public static string Label(MeasureDeclaration measure) => measure.Keys.Count == 0 ? measure.Name : $"{measure.Name}({string.Join(", ", measure.Keys)})";

    private static string Terms(OptionDeclaration option)
    {
        string kind = option.Kind switch
        {
            OptionKind.Number => "a number",
            OptionKind.WholeNumber => "a whole number",
            OptionKind.Numbers => "a list or a range",
            OptionKind.Distribution => "a distribution",
            OptionKind.Choice => string.Join(" | ", option.Choices),
            OptionKind.Reward => "a reward's name",
            OptionKind.Analysis => "an analysis's name",
            OptionKind.Coordinates => "a row's keys",
            OptionKind.ParameterDistributions => "parameters with distributions",
            OptionKind.ParameterRanges => "parameters with [low, high]",
            OptionKind.Parameters => "a list of parameters",
            OptionKind.Constraints => "a list of {of, measure, at, min, max}",
            _ => "a text",
        };
        string range = option.Range == NumberRange.Any ? "" : $", {option.Range}";
        return kind + range + (option.Required ? "; required" : option.Default is null ? "" : $"; by default {option.Default}");
    }
}
