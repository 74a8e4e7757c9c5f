using System.Text;
using PetriRel.Kernels;
using PetriRel.Output;
using PetriRel.Solving;
using PetriRel.Text;
using static System.FormattableString;

namespace PetriRel.Reports;

/// <summary>Results as plots and tables. A single run is treated as a sweep of one point over no parameter.</summary>
internal static class ResultsHtml
{
    private const int MostLines = 2000;

    public static string Of(Results results) => Of(new SweepResults([], [new([], results, null)]));

    public static string Of(SweepResults sweep) => string.Concat(sweep.Points
        .SelectMany(point => (point.Results?.Analyses ?? []).Select(analysis => new Answer(point, analysis)))
        .GroupBy(answer => answer.Analysis.Name)
        .Select(answers => Section(sweep.Parameters, [.. answers])));

    private static string Section(IReadOnlyList<string> parameters, List<Answer> answers)
    {
        var first = answers[0].Analysis;
        List<string> methods = [.. answers.Select(answer => answer.Analysis.Method).Distinct()];
        List<Row> rows = [.. answers.SelectMany(answer => answer.Analysis.Rows.Select(row =>
            row with { At = [.. parameters.Zip(answer.Point.Values, (name, value) => new Coordinate(name, value)), .. row.At] }))];
        bool mayJump = answers.Exists(answer => answer.Point.Results!.StateSpace?.Process != ProcessClass.Markov);
        string? unit = parameters.Contains("t") ? null : answers[0].Point.Results!.TimeUnit;
        List<Chart> charts = [.. new Charts(rows, parameters.Count, mayJump).All()
            .Select(chart => chart.Across == "t" && unit is not null ? chart with { Across = $"t ({unit})" } : chart)];
        bool checks = ResultsCsv.HasChecks(answers.Select(answer => answer.Analysis));
        string[] header = [.. parameters, "measure", "value", "error", "kind", .. If(checks, "simulated", "error", "check"),
            .. If(methods.Count > 1, "method")];

        string Table(Func<Row, bool> belongs)
        {
            List<string[]> lines = [.. answers.SelectMany(answer => answer.Analysis.Rows.Index().Where(row => belongs(row.Item)).Select(row => (string[])
            [
                .. answer.Point.Values.Select(RowText.Number),
                .. ResultsTable.Cells(row.Item),
                .. If(checks, ResultsTable.CheckCells(answer.Analysis.Checks.ElementAtOrDefault(row.Index))),
                .. If(methods.Count > 1, Invariant($"{methods.IndexOf(answer.Analysis.Method) + 1}")),
            ])).Take(MostLines + 1)];
            string rest = lines.Count > MostLines ? Html.Note(Invariant($"Only the first {MostLines:N0} rows are shown. CSV and JSON hold them all.")) : "";
            return lines.Count == 0 ? "" : $"<div class=\"wide\">{Html.Table(header, lines.Take(MostLines), "numbers")}</div>{rest}";
        }

        // Single figures lead, and the long tables behind the curves follow their plots.
        bool Leads(Row row) => charts.Count == 0 || (parameters.Count == 0 && row.At.Count == 0);
        var html = new StringBuilder(
            $"<section class=\"answer\"><h3>{Html.Text(first.Name)} {(first.Name == first.Solver ? "" : Html.Element("small", first.Solver))}</h3>\n");
        html.AppendJoin(
            "", methods.Select((method, index) => Html.Note(methods.Count == 1 ? $"Method: {method}" : Invariant($"Method {index + 1}: {method}"))));
        html.Append(Html.Warnings(parameters.Count == 0 ? first.Warnings : [])).Append(Table(Leads));
        html.Append(charts.Count == 0 ? "" : $"<div class=\"plots\">{string.Concat(charts.Select(ChartPicture.Figure))}</div>\n");
        html.Append(charts.Exists(chart => !chart.IsBars)
            ? Html.Note("Marks are computed values, with a bar where the error is large enough to see. Lines only guide the eye.")
            : "");
        return html.Append(Table(row => !Leads(row))).Append(rows.Count == 0 ? Html.Note("No rows.") : Glossary(answers, rows))
            .Append("</section>\n").ToString();
    }

    private static string Glossary(List<Answer> answers, List<Row> rows)
    {
        var shown = rows.Select(row => row.Measure).ToHashSet();
        var measures = answers.SelectMany(answer => answer.Analysis.Measures).DistinctBy(measure => measure.Name)
            .Where(measure => shown.Contains(measure.Name));
        var entries = measures.Select(measure => Html.Element("dt", measure.Name) + Html.Element("dd", measure.Summary));
        return $"<dl class=\"glossary\">{string.Concat(entries)}</dl>\n";
    }

    private static string[] If(bool wanted, params string[] cells) => wanted ? cells : [];

    private sealed record Answer(SweepPoint Point, AnalysisResult Analysis);
}
