using System.Text.Json;
using PetriRel.Numerics;
using PetriRel.Output;
using PetriRel.Text;
using static System.FormattableString;

namespace PetriRel;

/// <summary>The words and tables of a fit, for the terminal, JSON and the report.</summary>
internal static class FitText
{
    public static string[] RankingHeader => ["family", "AIC", "above best", "mean", "delay", "test"];

    public static string[] ParameterHeader => ["family", "parameter", "value", "standard error", "95% interval"];

    public static string Summary(FitResults fits) => Invariant($"{fits.Field.Failures.Count:N0} ended and {fits.Field.Running.Count:N0} still running")
        + (fits.Field.Unit is { } unit ? $"; unit of time: {unit}" : "");

    public static IEnumerable<string[]> Ranking(FitResults fits) => fits.Families.Select(own => (string[])
    [
        own.Result.Name, Invariant(
            $"{own.Result.Get("aic").Value:F2}"), Invariant($"{own.Result.Get("aic").Value - fits.Families[0].Result.Get("aic").Value:F2}"),
        Shown(own, "mean", null, 4), own.Delay, own.IsRejected ? "rejected" : own.IsTested ? "passed" : "untested",
    ]);

    public static IEnumerable<string[]> Parameters(FitResults fits) =>
        from own in fits.Families
        from name in own.Result.Rows.Where(row => row.Measure == "parameter").Select(row => row.At[0].Name)
        let digits = Find(own, "standard-error", name) is { } spread
            ? (int)Math.Max(4, 3 + Math.Log10(Math.Abs(Find(own, "parameter", name)!.Value.Value) / spread.Value))
            : 4
        select (string[])
        [
            own.Result.Name, name, Shown(own, "parameter", name, digits), Shown(own, "standard-error", name, 3),
            Find(own, "standard-error", name) is null ? "" : $"{Shown(own, "lower", name, digits, "?")} to {Shown(own, "upper", name, digits, "?")}",
        ];

    public static IEnumerable<string> Notes(FitResults fits) => fits.LeftOut.Select(own => $"{own.Family} is left out: {own.Reason}.").Concat(
        fits.Families.SelectMany(own => own.Result.Warnings.Skip(own.IsRejected ? 1 : 0).Select(warning => $"{own.Result.Name}: {warning}")));

    /// <summary>Each piece of JSON to paste, after the words that say where it goes.</summary>
    public static (string Where, string Json)[] Lines(FittedDelay best) =>
    [
        ("The best fit, for a transition:", $"\"delay\": {Quoted(best.Delay)}"),
        ("Or, so that the doubt in the data reaches the answer, for the transition:", $"\"delay\": {Quoted(best.Uncertain.Delay)}"),
        ("among the model's parameters:", Members(best.Uncertain.Parameters)),
        ("and for an analysis by the solver uncertainty:", $"\"parameters\": {{{Members(best.Uncertain.Distributions)}}}"),
    ];

    public static string Table(FitResults fits) => $"{TextTable.Printable(Summary(fits))}\n\n" + (fits.Families.Count == 0
        ? TextTable.Write(fits.Analyses[0].Rows.Select(ResultsTable.Cells))
        : $"{TextTable.Write(Ranking(fits).Prepend(RankingHeader))}\n{TextTable.Write(Parameters(fits).Prepend(ParameterHeader))}\n"
            + string.Concat(Notes(fits).Select(note => $"{note}\n").Append(Notes(fits).Any() ? "\n" : ""))
            + string.Concat(Lines(fits.Families[0]).Select(line => $"{line.Where}\n  {TextTable.Printable(line.Json)}\n")));

    public static string Json(FitResults fits) => ResultsJson.Document(json =>
    {
        void WriteMap(string key, IEnumerable<(string, string)> members)
        {
            json.WriteStartObject(key);
            members.ToList().ForEach(member => json.WriteString(member.Item1, member.Item2));
            json.WriteEndObject();
        }

        json.WriteNumber("failures", fits.Field.Failures.Count);
        json.WriteNumber("running", fits.Field.Running.Count);
        json.WriteString("timeUnit", fits.Field.Unit);
        ResultsJson.WriteAnalyses(json, fits.Analyses);
        WriteMap("leftOut", fits.LeftOut);
        json.WriteObjects("delays", fits.Families, own =>
        {
            json.WriteString("family", own.Result.Name);
            json.WriteString("delay", own.Delay);
            json.WriteString("uncertainDelay", own.Uncertain.Delay);
            WriteMap("parameters", own.Uncertain.Parameters.Select(pair => (pair.Key, pair.Value)));
            WriteMap("uncertainty", own.Uncertain.Distributions.Select(pair => (pair.Key, pair.Value)));
        });
    });

    private static Estimate? Find(FittedDelay fit, string measure, string? name) =>
        fit.Result.Rows.FirstOrDefault(row => row.Measure == measure && (name is null || row.At[0].Name == name))?.Estimate;

    /// <summary>The fit's own error lies far below the digits shown, but no digit is shown that it does not support.</summary>
    private static string Shown(FittedDelay fit, string measure, string? name, int digits, string absent = "") => Find(fit, measure, name) is { } own
        ? UncertainDelay.Rounded(own.Value, own.Error > 0 ? (int)Math.Clamp(Math.Log10(Math.Abs(own.Value) / own.Error), 1, digits) : digits)
        : absent;

    private static string Quoted(string text) => $"\"{JsonEncodedText.Encode(text, System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    private static string Members(IReadOnlyDictionary<string, string> map) =>
        string.Join(", ", map.Select(pair => $"{Quoted(pair.Key)}: {(Formats.Json.JsonScalar.Of(pair.Value).IsQuoted ? Quoted(pair.Value) : pair.Value)}"));
}
