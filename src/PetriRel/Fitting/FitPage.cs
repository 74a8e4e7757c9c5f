using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Fitting;
using PetriRel.Reports;

namespace PetriRel;

/// <summary>The report of a fit: one HTML file that needs nothing else.</summary>
internal static class FitPage
{
    private const int MostSteps = 100, LinePoints = 80;

    public static string Write(FitResults fits) => $"""
        <!DOCTYPE html>
        <html lang="en">
        <head><meta charset="utf-8"><title>Fitted delays</title><style>
        {Html.Style}{Html.Resource("report.css")}</style></head>
        <body>
        <header><h1>Fitted delays</h1>{Html.Note(FitText.Summary(fits))}</header>
        {Html.Warnings(fits.Warnings)}{(fits.Families.Count == 0 ? "" : Body(fits))}</body>
        </html>

        """;

    /// <summary>The probability plot, and then each family over the Kaplan-Meier estimate.</summary>
    public static List<Chart> Charts(FitResults fits)
    {
        var all = fits.Data.KaplanMeier();
        string age = fits.Field.Unit is { } unit ? $"time, {unit}" : "time";

        // Of many steps the first ones are all kept, since the probability plot spreads them out.
        List<SurvivalStep> steps = [.. Enumerable.Range(0, MostSteps + 1)
            .SelectMany(step => new[] { (all.Count - 1.0) * step / MostSteps, Math.Pow(all.Count, (double)step / MostSteps) - 1 })
            .Select(index => (int)Math.Round(index)).Distinct().Order().Select(index => all[index])];
        Curve estimate = new("Kaplan-Meier", [], [
            (0, 1), .. steps.SelectMany(step => new[] { (step.Time, step.Before), (step.Time, step.After) }), (fits.Data.Longest, all[^1].After)]);
        Curve Survival(FittedDelay fit) => new(fit.Delay, [], [.. Enumerable.Range(0, LinePoints + 1)
            .Select(point => fits.Data.Longest * Math.Pow((double)point / LinePoints, 2)).Select(t => (t, fit.Distribution.Survival(t)))]);
        return
        [
            Probability(fits, steps, age),
            .. fits.Families.Select(fit => new Chart($"Chance of lasting: {fit.Result.Name}", age, [estimate, Survival(fit)])),
        ];
    }

    /// <summary>The cumulative hazard on log scales, where a Weibull distribution is a straight line. A failure stands in the middle of its step.</summary>
    private static Chart Probability(FitResults fits, List<SurvivalStep> steps, string age)
    {
        List<Dot> dots = steps.ConvertAll(step => new Dot(step.Time, Tails.HazardAt(1 - ((step.Before + step.After) / 2)), 0));
        var (first, last) = (dots[0].X / 1.1, dots[^1].X * 1.1);
        Curve Line(FittedDelay fit) => new(fit.Delay, [], [.. Enumerable.Range(0, LinePoints + 1)
            .Select(point => first * Math.Pow(last / first, (double)point / LinePoints)).Select(t => (t, Hazard: CumulativeHazard.At(fit.Distribution, t)))
            .Where(own => own.Hazard > dots[0].Y / 4 && own.Hazard < 4 * dots[^1].Y)]);
        var lines = fits.Families.Where((fit, rank) => rank == 0 || fit.Distribution is Weibull).Select(Line);
        return new("Weibull probability plot: the share failed", age, [new("failures", dots, [(dots[0].X, dots[0].Y)]), .. lines])
        {
            IsProbabilityPlot = true,
        };
    }

    private static string Body(FitResults fits) => $"""
        <h2>The best fit</h2>
        {string.Concat(FitText.Lines(fits.Families[0]).Select(line => $"<p>{Html.Text(line.Where)}<br>{Html.Element("code", line.Json)}</p>\n"))}
        <h2>The fits and the data</h2>
        {Html.Table(FitText.RankingHeader, FitText.Ranking(fits))}
        <div class="plots">{string.Concat(Charts(fits).Select(ChartPicture.Figure))}</div>
        <h2>The parameters</h2>
        {Html.Table(FitText.ParameterHeader, FitText.Parameters(fits))}{string.Concat(FitText.Notes(fits).Select(Html.Note))}
        """;
}
