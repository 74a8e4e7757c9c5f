using PetriRel.Solving;

namespace PetriRel.Output;

/// <summary>The CSV form of results: a line for each row, and a column for each key that any row has.</summary>
internal static class ResultsCsv
{
    public static string Write(Results results)
    {
        string[] keys = Keys(results.Analyses);
        var lines = results.Analyses.SelectMany(analysis => analysis.Rows.Select(row => Cells(analysis, row, keys)));
        return Lines(lines.Prepend(Header(keys)));
    }

    public static string[] Keys(IEnumerable<AnalysisResult> analyses) =>
        [.. analyses.SelectMany(analysis => analysis.Rows).SelectMany(row => row.At).Select(key => key.Key).Distinct()];

    public static string[] Header(string[] keys) => ["analysis", "solver", "measure", .. keys.Select(Text), "value", "error", "errorKind"];

    public static string[] Cells(AnalysisResult analysis, Row row, string[] keys) =>
    [
        Text(analysis.Name),
        Text(analysis.Solver),
        Text(row.Measure),
        .. keys.Select(name => row.At.FirstOrDefault(key => key.Key == name)).Select(key => key.Number is { } number ? RowText.Number(number) : Text(key.Name ?? "")),
        RowText.Number(row.Estimate.Value),
        RowText.Number(row.Estimate.Error),
        RowText.Word(row.Estimate.Kind),
    ];

    public static string Lines(IEnumerable<string[]> lines) => string.Concat(lines.Select(cells => string.Join(',', cells) + "\n"));

    /// <summary>A cell that stays text: a spreadsheet would run one that starts like a formula, unless an apostrophe comes first.</summary>
    public static string Text(string text)
    {
        text = TextTable.Printable(text);
        text = text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? $"'{text}" : text;
        return text.AsSpan().ContainsAny(",;\"") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
