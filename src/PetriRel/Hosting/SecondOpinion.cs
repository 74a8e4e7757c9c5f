using PetriRel.Numerics;
using PetriRel.Simulation;
using PetriRel.Solving;
using PetriRel.Text;

namespace PetriRel.Hosting;

/// <summary>Compares a solver's rows with a simulation's.</summary>
internal static class SecondOpinion
{
    /// <summary>The chance allowed for a false alarm on any row of an analysis.</summary>
    private const double FalseAlarm = 1e-3;

    /// <summary>One entry for each row; null where the simulation has nothing to say.</summary>
    public static RowCheck?[] Compare(IReadOnlyList<Row> rows, IReadOnlyList<Row> simulated)
    {
        // Bonferroni's correction, for tails that fall off no faster than a Poisson count's.
        double stretch = Math.Log(2 * rows.Count / FalseAlarm) / Tally.Unseen;
        double Allowance(Estimate estimate) => estimate.Error * (estimate.Kind == ErrorKind.Confidence ? stretch : 1);
        var candidates = simulated.Where(row => double.IsFinite(row.Estimate.Error) && !double.IsNaN(row.Estimate.Value)).ToLookup(Key);
        return [.. rows.Select(
            row => candidates[Key(row)].MinBy(other => Distance(row, other)) is { Estimate: var second } match && Distance(row, match) <= 1e-11

            // An infinite mean can rest on histories too rare to be seen, so a finite sample does not refute it.
            && (double.IsFinite(row.Estimate.Value) || !double.IsFinite(second.Value))
                ? new RowCheck(
                    second, second.Value == row.Estimate.Value || Math.Abs(second.Value - row.Estimate.Value) <= Allowance(second) + Allowance(row.Estimate))
                : null)];
    }

    /// <summary>A sentence on the rows that the simulation refutes; null if there are none.</summary>
    public static string? Disagreement(AnalysisResult answer)
    {
        var refuted = answer.Rows.Zip(answer.Checks).Where(pair => pair.Second is { Agrees: false }).ToList();
        return refuted is [var (row, check), ..]
            ? $"{answer.Name}: The simulation disagrees beyond chance on {refuted.Count} of {answer.Rows.Count} rows. "
                + $"{RowText.Label(row)} is {Text(row.Estimate)}, but {Text(check!.Simulated)} by simulation."
            : null;
    }

    private static string Text(Estimate estimate)
    {
        var (value, error) = RowText.Supported(estimate);
        return $"{value} ± {error}";
    }

    private static string Key(Row row) => string.Join('\0', row.At.Select(key => key.Name ?? key.Key).Prepend(row.Measure));

    private static double Distance(Row row, Row other) =>
        row.At.Zip(other.At, (a, b) => (a.Number, b.Number) is ({ } x, { } y) && x != y ? Math.Abs(x - y) / Math.Max(Math.Abs(x), Math.Abs(y)) : 0).Sum();
}
