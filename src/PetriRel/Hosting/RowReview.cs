using PetriRel.Numerics;
using PetriRel.Solving;
using PetriRel.Text;

namespace PetriRel.Hosting;

/// <summary>Holds a solver's rows to the promise that every number has an error, and to the tolerance.</summary>
internal static class RowReview
{
    /// <summary>Removes the rows that have no error, and warns of them and of those that miss the tolerance. True if there are neither.</summary>
    public static bool Review(List<Row> rows, AnalysisContext context)
    {
        var baseless = rows.FindAll(HasNoError);
        rows.RemoveAll(HasNoError);
        foreach (var same in baseless.GroupBy(row => row.Measure))
        {
            context.Warn($"{RowText.Label(same.First())} is left out, since no error could be given for it{Others(same.Count())}.");
        }

        Tolerance ToleranceOf(Row row) =>
            context.ToleranceOf(row.Measure, row.Estimate.Kind == ErrorKind.Confidence ? context.SimulationTolerance : context.Tolerance);
        var missed = rows.FindAll(row => !ToleranceOf(row).IsMetBy(row.Estimate));
        foreach (var same in missed.GroupBy(row => row.Measure))
        {
            var worst = same.MaxBy(row => ToleranceOf(row).Shortfall(row.Estimate))!;
            string tolerance = $"{(ToleranceOf(worst).Relative ? "relative " : "")}tolerance of {RowText.Number(ToleranceOf(worst).Value)}";
            context.Warn($"{RowText.Label(worst)} misses the {tolerance}: its error is {RowText.Supported(worst.Estimate).Error}{Others(same.Count())}.");
        }

        // A value within the default tolerance of 0 is as exact as any other that is not held relatively.
        var lost = rows.Where(row => row.Estimate.Error > 0 && row.Estimate.Error >= Math.Abs(row.Estimate.Value)
            && (row.Estimate.Error > CommonOptions.DefaultTolerance || ToleranceOf(row).Relative));
        foreach (var same in lost.GroupBy(row => row.Measure))
        {
            string remedy = same.First().Estimate.Kind == ErrorKind.Confidence
                ? "A smaller tolerance, or a larger --max-firings, makes the simulation run longer"
                : "Ask for a smaller tolerance, or see with --explain what limits the methods";
            context.Warn($"{RowText.Label(same.First())} is smaller than its own error, so it only shows how large it may be{Others(same.Count())}. {remedy}.");
        }

        return baseless.Count == 0 && missed.Count == 0;
    }

    private static bool HasNoError(Row row) => !row.Estimate.HasValue;

    private static string Others(int count) => count == 1 ? "" : $" (and {count - 1} more of this measure)";
}
