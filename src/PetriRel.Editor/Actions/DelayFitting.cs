using PetriRel.Reports;

namespace PetriRel.Editor.Actions;

/// <summary>Two pasted columns of durations: those that ended, and those that were still running.</summary>
internal sealed record FitRequest(string Ended, string Running);

/// <summary>Fits delays to pasted data, as <c>petrirel fit</c> does to a file.</summary>
internal static class DelayFitting
{
    /// <summary>The families, best first, each with its plot over the data.</summary>
    public static object Fit(FitRequest request, CancellationToken cancellation)
    {
        var (ended, running) = (Column(request.Ended, "Ended"), Column(request.Running, "Still running"));
        var fits = new FieldData(ended?.Failures ?? [], running?.Failures).Fit(cancellation: cancellation);

        // The probability plot comes before those of the families.
        var plots = fits.Families.Count == 0 ? [] : FitPage.Charts(fits).Skip(1).Select(ChartPicture.Figure);
        return new
        {
            Summary = FitText.Summary(fits),
            Warnings = (string[])[.. ended?.Warnings ?? [], .. running?.Warnings ?? [], .. fits.Warnings],
            Families = fits.Families.Zip(plots, (fit, plot) => new
            {
                fit.Delay,
                Aic = FormattableString.Invariant($"{fit.Result.Get("aic").Value:F1}"),
                fit.IsRejected,
                fit.Result.Warnings,
                Plot = plot,
            }),
            Report = fits.Report(),
        };
    }

    private static FieldData? Column(string text, string label)
    {
        try
        {
            return string.IsNullOrWhiteSpace(text) ? null : FieldData.Parse(text);
        }
        catch (InputException problem)
        {
            throw new InputException($"{label}: {problem.Message}");
        }
    }
}
