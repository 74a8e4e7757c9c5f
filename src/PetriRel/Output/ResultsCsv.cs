using PetriRel.Text;

namespace PetriRel.Output;

/// <summary>The CSV form of results: a line for each row, and a column for each key that any row has.</summary>
internal static class ResultsCsv
{
    public static string Write(Results results)
    {
        string[] keys = Keys(results.Analyses);
        bool checks = HasChecks(results.Analyses);
        return Lines(results.Analyses.SelectMany(analysis => Cells(analysis, keys, checks)).Prepend(Header(keys, checks)));
    }

    public static string[] Keys(IEnumerable<AnalysisResult> analyses) =>
        [.. analyses.SelectMany(analysis => analysis.Rows).SelectMany(row => row.At).Select(key => key.Key).Distinct()];

    public static string[] Header(string[] keys, bool checks) =>
        ["analysis", "solver", "measure", .. keys.Select(Text), "value", "error", "errorKind",
            .. checks ? ["simulated", "simulatedError", "agrees"] : (string[])[]];

    public static bool HasChecks(IEnumerable<AnalysisResult> analyses) => analyses.Any(analysis => analysis.Checks.Count > 0);

    /// <summary>The cells of each of an analysis's rows.</summary>
    public static IEnumerable<string[]> Cells(AnalysisResult analysis, string[] keys, bool checks) => analysis.Rows.Select((row, index) => (string[])
    [
        Text(analysis.Name),
        Text(analysis.Solver),
        Text(row.Measure),
        .. keys.Select(name => row.At.FirstOrDefault(key => key.Key == name))
            .Select(key => key.Number is { } number ? RowText.Number(number) : Text(key.Name ?? "")),
        RowText.Number(row.Estimate.Value),
        RowText.Number(row.Estimate.Error),
        RowText.Word(row.Estimate.Kind),
        .. checks ? CheckCells(analysis.Checks.ElementAtOrDefault(index)) : [],
    ]);

    public static string Lines(IEnumerable<string[]> lines) => string.Concat(lines.Select(cells => string.Join(',', cells) + "\n"));

    /// <summary>A cell that stays text: a spreadsheet would run one that starts like a formula, unless an apostrophe comes first.</summary>
    public static string Text(string text)
    {
        text = TextTable.Printable(text);
        text = text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? $"'{text}" : text;
        return text.AsSpan().ContainsAny(",;\"") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    private static string[] CheckCells(RowCheck? check) =>
        check is null ? ["", "", ""] : [RowText.Number(check.Simulated.Value), RowText.Number(check.Simulated.Error), check.Agrees ? "true" : "false"];
}
