using System.Text;
using PetriRel.Solving;
using PetriRel.Text;

namespace PetriRel.Output;

/// <summary>Results for a person to read.</summary>
internal static class ResultsTable
{
    public static string Write(Results results)
    {
        var text = new StringBuilder(results.Model is null ? "" : $"{TextTable.Printable(results.Model)}\n\n");
        foreach (var analysis in results.Analyses)
        {
            var answers = Headlines.Of(analysis.Measures, analysis.Rows, results.TimeUnit).Select(own => new[] { own.Title, own.Text });
            string title = analysis.Title is null ? analysis.Name : $"{analysis.Name}: {analysis.Title}";
            text.Append(analysis.Rows.Count == 0 ? "" : $"{TextTable.Printable(title)}\n{TextTable.Write(answers)}\n");
        }

        text.Append(Head(null, results.StateSpace));
        if (results.TimeUnit is not null)
        {
            text.Append(TextTable.Printable($"Unit of time: {results.TimeUnit}")).Append('\n');
        }

        foreach (var analysis in results.Analyses)
        {
            string title = analysis.Name == analysis.Solver ? analysis.Name : $"{analysis.Name} ({analysis.Solver})";
            text.Append('\n').Append(TextTable.Printable($"{title}: {analysis.Method}")).Append('\n');
            text.Append(analysis.Rows.Count == 0 ? "  no rows\n" : TextTable.Write(Lines(analysis)));
            if (analysis.Plan.Count > 0)
            {
                text.Append('\n').Append(Plan(analysis));
            }
        }

        return text.ToString();
    }

    public static string Head(string? model, StateSpaceSummary? space) =>
        (model is null ? "" : $"{TextTable.Printable(model)}\n") + (space is null ? "" : FormattableString.Invariant(
            $"{RowText.Word(space.Process)} process: {space.Tangible:N0} tangible and {space.Vanishing:N0} vanishing markings, {space.Edges:N0} edges")
            + (space.IsComplete ? "\n" : " in the part explored\n"));

    public static string Plan(AnalysisResult analysis) => TextTable.Write(Steps(analysis).Prepend(["method", "outcome", "reason"]));

    public static IEnumerable<string[]> Steps(AnalysisResult analysis) =>
        analysis.Plan.Select(step => new[] { step.Method, RowText.Word(step.Outcome), step.Reason });

    public static string[] Cells(Row row)
    {
        var (value, error) = RowText.Supported(row.Estimate);
        return [RowText.Label(row), value, $"± {error}", RowText.Word(row.Estimate.Kind)];
    }

    private static IEnumerable<string[]> Lines(AnalysisResult analysis)
    {
        var lines = analysis.Rows.Select(Cells).Prepend(["measure", "value", "error", "kind"]);
        lines = analysis.Checks.Count == 0
            ? lines
            : lines.Zip(analysis.Checks.Select(CheckCells).Prepend(["simulated", "error", "check"]), (own, check) => (string[])[.. own, .. check]);
        string[] titles = [.. analysis.Rows.Select((row, index) =>
            index > 0 && analysis.Rows[index - 1].Measure == row.Measure ? "" : Titles.Of(analysis.Measures, row.Measure) ?? "")];
        return lines.Zip(titles.Prepend(titles.Any(title => title.Length > 0) ? "meaning" : ""), (own, title) => (string[])[.. own, title]);
    }

    public static string[] CheckCells(RowCheck? check) => check is not null && RowText.Supported(check.Simulated) is var (value, error)
        ? [value, $"± {error}", check.Agrees ? "agrees" : "DISAGREES"]
        : ["", "", "not checked"];
}
