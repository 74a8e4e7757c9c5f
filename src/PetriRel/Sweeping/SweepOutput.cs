using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using PetriRel.Output;
using PetriRel.Text;

namespace PetriRel.Sweeping;

/// <summary>A sweep's results as one long table.</summary>
internal sealed class SweepOutput
{
    private const string Failure = "failure";

    private readonly SweepResults results;
    private readonly string[] keys;
    private readonly bool hasChecks;
    private readonly string[] parameterColumns;

    public SweepOutput(SweepResults results)
    {
        var analyses = results.Points.SelectMany(AnalysesOf);
        (this.results, keys, hasChecks) = (results, ResultsCsv.Keys(analyses), ResultsCsv.HasChecks(analyses));
        string[] taken = [.. ResultsCsv.Header(keys, hasChecks), Failure];
        parameterColumns = [.. results.Parameters.Select(name => taken.Contains(name) ? $"parameter.{name}" : name)];
    }

    /// <summary>Each different warning and failure once, with the first point that it came from.</summary>
    public static IEnumerable<string> Warnings(SweepResults results)
    {
        const int Most = 10;
        var failures = results.Points.Where(point => point.Failure is not null).Select(point => (Point: point, Text: $"failed: {point.Failure}"));
        var warnings = results.Points.SelectMany(
            point => AnalysesOf(point).SelectMany(analysis => analysis.Warnings.Select(warning => (Point: point, Text: $"{analysis.Name}: {warning}"))));
        var different = failures.Concat(warnings).GroupBy(note => note.Text, note => note.Point).ToList();
        return different.Take(Most).Select(same => $"{Where(results, [.. same])}: {same.Key}")
            .Concat(different.Count > Most ? [$"There are {different.Count - Most} more such messages."] : []);
    }

    /// <summary>Each different plan once, with the first point that it came from. The reasons are those of that point.</summary>
    public static string Plans(SweepResults results) => string.Concat(
        from point in results.Points
        from analysis in AnalysesOf(point)
        where analysis.Plan.Count > 0
        group (point, analysis) by (analysis.Name, Steps: string.Join(' ', analysis.Plan.Select(step => (step.Method, step.Outcome)))) into same
        select $"\n{TextTable.Printable($"{same.Key.Name} {Where(results, [.. same.Select(own => own.point)])}")}:\n{ResultsTable.Plan(same.First().analysis)}");

    public string Csv()
    {
        string[] header = ResultsCsv.Header(keys, hasChecks);
        return ResultsCsv.Lines(Lines(analysis => ResultsCsv.Cells(analysis, keys, hasChecks), header.Length, ResultsCsv.Text)
            .Prepend([.. parameterColumns.Select(ResultsCsv.Text), .. header, Failure]));
    }

    public string Table()
    {
        string[] header = ["analysis", "measure", "value", "error", "kind", .. hasChecks ? ["simulated", "error", "check"] : (string[])[]];
        IEnumerable<string[]> Cells(AnalysisResult analysis) => analysis.Rows.Select((row, index) => (string[])
            [analysis.Name, .. ResultsTable.Cells(row), .. hasChecks ? ResultsTable.CheckCells(analysis.Checks.ElementAtOrDefault(index)) : []]);
        return TextTable.Write(Lines(Cells, header.Length, text => text)
            .Prepend([.. results.Parameters, .. header, results.Points.Any(point => point.Failure is not null) ? Failure : ""]), indent: "") + Plans(results);
    }

    public string Json()
    {
        ArrayBufferWriter<byte> buffer = new();
        using Utf8JsonWriter json = new(buffer, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        string Record(SweepPoint point, Action writeRest)
        {
            buffer.ResetWrittenCount();
            json.Reset();
            json.WriteStartObject();
            foreach (var (column, value) in parameterColumns.Zip(point.Values))
            {
                ResultsJson.WriteNumber(json, column, value);
            }

            writeRest();
            json.WriteEndObject();
            json.Flush();
            return Encoding.UTF8.GetString(buffer.WrittenSpan);
        }

        var records = results.Points.SelectMany(
            point => AnalysesOf(point).SelectMany(analysis => analysis.Rows.Select((_, index) => Record(point, () => WriteRow(json, analysis, index))))
                .Concat(point.Failure is null ? [] : [Record(point, () => json.WriteString(Failure, point.Failure))]));
        return $"[\n{string.Join(",\n", records)}\n]\n";
    }

    private static string Where(SweepResults results, SweepPoint[] points) =>
        $"at {string.Join(", ", results.Parameters.Zip(points[0].Values, (name, value) => $"{name} = {RowText.Number(value)}"))}"
        + (points.Length > 1 ? $" and {points.Length - 1} more" : "");

    private static IEnumerable<AnalysisResult> AnalysesOf(SweepPoint point) => point.Results?.Analyses ?? [];

    private static void WriteRow(Utf8JsonWriter json, AnalysisResult analysis, int index)
    {
        var row = analysis.Rows[index];
        json.WriteString("analysis", analysis.Name);
        json.WriteString("solver", analysis.Solver);
        json.WriteString("measure", row.Measure);
        ResultsJson.WriteKeys(json, row);
        ResultsJson.WriteNumber(json, "value", row.Estimate.Value);
        ResultsJson.WriteNumber(json, "error", row.Estimate.Error);
        json.WriteString("errorKind", RowText.Word(row.Estimate.Kind));
        if (analysis.Checks.ElementAtOrDefault(index) is { } check)
        {
            ResultsJson.WriteNumber(json, "simulated", check.Simulated.Value);
            ResultsJson.WriteNumber(json, "simulatedError", check.Simulated.Error);
            json.WriteBoolean("agrees", check.Agrees);
        }
    }

    private IEnumerable<string[]> Lines(Func<AnalysisResult, IEnumerable<string[]>> cells, int width, Func<string, string> text) =>
        results.Points.SelectMany(point =>
    {
        string[] values = [.. point.Values.Select(RowText.Number)];
        return AnalysesOf(point).SelectMany(cells).Select(own => (string[])[.. values, .. own, ""])
            .Concat(point.Failure is null ? [] : [[.. values, .. Enumerable.Repeat("", width), text(point.Failure)]]);
    });
}
