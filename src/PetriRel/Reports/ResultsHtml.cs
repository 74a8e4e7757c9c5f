using PetriRel.Kernels;
using PetriRel.Output;
using PetriRel.Solving;
using PetriRel.Text;
using static System.FormattableString;

namespace PetriRel.Reports;

/// <summary>One analysis as headlines, plots, its method and its table. A single run is treated as a sweep of one point over no parameter.</summary>
internal sealed class ResultsHtml
{
    private const int MostLines = 2000;

    private readonly IReadOnlyList<string> parameters;
    private readonly List<Answer> answers;
    private readonly List<string> methods;
    private readonly List<MeasureDeclaration> measures;

    private ResultsHtml(IReadOnlyList<string> parameters, List<Answer> answers)
    {
        (this.parameters, this.answers) = (parameters, answers);
        methods = [.. answers.Select(answer => answer.Analysis.Method).Distinct()];
        measures = [.. answers.SelectMany(answer => answer.Analysis.Measures).DistinctBy(measure => measure.Name)];
    }

    private AnalysisResult First => answers[0].Analysis;

    public static List<ResultsHtml> Of(Results results) => Of(new SweepResults([], [new([], results, null)]));

    public static List<ResultsHtml> Of(SweepResults sweep) => [.. sweep.Points
        .SelectMany(point => (point.Results?.Analyses ?? []).Select(analysis => new Answer(point, analysis)))
        .GroupBy(answer => answer.Analysis.Name)
        .Select(answers => new ResultsHtml(sweep.Parameters, [.. answers]))];

    /// <summary>Some HTML under the analysis's heading.</summary>
    public string Section(string content)
    {
        string ids = First.Name == First.Solver ? First.Name : $"{First.Name} ({First.Solver})";
        string heading = First.Title is null ? Html.Text(ids) : $"{Html.Text(First.Title)} {Html.Element("small", ids)}";
        return $"<section class=\"answer\"><h3>{heading}</h3>\n{content}</section>\n";
    }

    /// <summary>The headlines, the warnings and the plots.</summary>
    public string Answers(Func<Chart, string> figure)
    {
        List<Row> rows = [.. answers.SelectMany(answer => answer.Analysis.Rows.Select(row =>
            row with { At = [.. parameters.Zip(answer.Point.Values, (name, value) => new Coordinate(name, value)), .. row.At] }))];
        bool mayJump = answers.Exists(answer => answer.Point.Results!.StateSpace?.Process != ProcessClass.Markov);
        string? unit = answers[0].Point.Results!.TimeUnit;
        List<Chart> charts = [.. new Charts(rows, parameters.Count, mayJump, measures, unit).All()];
        return (parameters.Count == 0 ? AnswersHtml.Cards(Headlines.Of(measures, rows, unit)) + Html.Warnings(First.Warnings) : "")
            + (rows.Count == 0 ? Html.Note("No rows.") : parameters.Count > 0 && charts.Count == 0 ? Html.Note("The values are in the table.") : "")
            + (charts.Count == 0 ? "" : $"<div class=\"plots\">{string.Concat(charts.Select(figure))}</div>\n");
    }

    /// <summary>The method, and the plan where it was asked for. A sweep shows that of its first point.</summary>
    public string Method() =>
        string.Concat(methods.Select((method, index) => Html.Note(methods.Count == 1 ? $"Method: {method}" : Invariant($"Method {index + 1}: {method}"))))
        + (First.Plan.Count == 0 ? "" : Html.Table(["method", "outcome", "reason"], ResultsTable.Steps(First), "plan"));

    /// <summary>Every row with its error, and what the measures mean.</summary>
    public string Table()
    {
        bool checks = ResultsCsv.HasChecks(answers.Select(answer => answer.Analysis));
        string[] header = [.. parameters, "measure", "value", "error", "kind", .. If(checks, "simulated", "error", "check"),
            .. If(methods.Count > 1, "method")];
        List<string[]> lines = [.. answers.SelectMany(answer => answer.Analysis.Rows.Select((row, index) => (string[])
        [
            .. answer.Point.Values.Select(RowText.Number),
            .. ResultsTable.Cells(row),
            .. If(checks, ResultsTable.CheckCells(answer.Analysis.Checks.ElementAtOrDefault(index))),
            .. If(methods.Count > 1, Invariant($"{methods.IndexOf(answer.Analysis.Method) + 1}")),
        ])).Take(MostLines + 1)];
        string rest = lines.Count > MostLines ? Html.Note(Invariant($"Only the first {MostLines:N0} rows are shown. CSV and JSON hold them all.")) : "";
        return lines.Count == 0 ? Html.Note("No rows.") : $"<div class=\"wide\">{Html.Table(header, lines.Take(MostLines), "numbers")}</div>{rest}{Glossary()}";
    }

    private static string[] If(bool wanted, params string[] cells) => wanted ? cells : [];

    private string Glossary()
    {
        var shown = answers.SelectMany(answer => answer.Analysis.Rows).Select(row => row.Measure).ToHashSet();
        var entries = measures.Where(measure => shown.Contains(measure.Name))
            .Select(measure => Html.Element("dt", measure.Name) + Html.Element("dd", measure.Summary));
        return $"<dl class=\"glossary\">{string.Concat(entries)}</dl>\n";
    }

    private sealed record Answer(SweepPoint Point, AnalysisResult Analysis);
}
