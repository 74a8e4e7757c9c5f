using PetriRel.Output;
using PetriRel.Reports;
using PetriRel.Text;

namespace PetriRel.Editor.Actions;

/// <summary>A computed value: where it lies in a picture, and what to say of it under the pointer.</summary>
internal sealed record PlotPoint(double X, double Y, string Text);

internal sealed record PlotView(string Svg, IReadOnlyList<PlotPoint> Points);

/// <summary>A plot on both scales. Bars, and curves with nothing above 0, have no logarithmic view.</summary>
internal sealed record LivePlot(string Measure, PlotView Linear, PlotView? Logarithmic, bool StartsLogarithmic, string Csv);

/// <summary>Results as the page shows them: the report's pieces, with the tables folded away and plots that answer the pointer.</summary>
internal static class LiveResults
{
    /// <summary>The plots are in the order of their figures, which the page fills.</summary>
    public static (string Html, List<LivePlot> Plots) Of(IEnumerable<ResultsHtml> analyses, string size)
    {
        List<LivePlot> plots = [];
        string Figure(Chart chart)
        {
            plots.Add(PlotOf(chart));
            return $"<figure class=\"plot\">{ChartPicture.Caption(chart)}<div class=\"view\"></div>{ChartPicture.Legend(chart)}</figure>\n";
        }

        static string Folded(string title, string content) => $"<details>{Html.Element("summary", title)}{content}</details>\n";
        string html = string.Concat(analyses.Select(analysis => analysis.Section(
            analysis.Answers(Figure) + Folded("All values, with their errors", analysis.Table()) + Folded("How it was solved", size + analysis.Method()))));
        return (html, plots);
    }

    private static LivePlot PlotOf(Chart chart)
    {
        var dots = chart.Curves.SelectMany((curve, number) => curve.Dots.Select(dot => (Number: number, curve.Label, Dot: dot))).ToList();
        string Words(string label, Dot dot)
        {
            var (value, error) = RowText.Supported(new(dot.Y, dot.Error, dot.Kind));
            string[] lines = [label, chart.IsBars ? "" : $"{chart.Across} = {RowText.Number(dot.X)}", $"{value} ± {error}"];
            return string.Join('\n', lines.Where(line => line.Length > 0));
        }

        PlotView View(Drawn drawn) => new(drawn.Svg, [.. dots.Where(own => !drawn.IsLogarithmic || own.Dot.Y > 0)
            .Select(own => (At: drawn.Locate(own.Number, own.Dot), Text: Words(own.Label, own.Dot)))
            .Select(own => new PlotPoint(Math.Round(own.At.X, 1), Math.Round(own.At.Y, 1), own.Text))]);
        var usual = ChartPicture.Draw(chart);
        var other = !chart.IsBars && dots.Exists(own => own.Dot.Y > 0) ? View(ChartPicture.Draw(chart with { IsLogarithmic = !usual.IsLogarithmic })) : null;
        var lines = dots.Select(own => (string[])
        [
            ResultsCsv.Text(own.Label), .. chart.IsBars ? [] : new[] { RowText.Number(own.Dot.X) },
            RowText.Number(own.Dot.Y), RowText.Number(own.Dot.Error), RowText.Word(own.Dot.Kind),
        ]);
        string csv = ResultsCsv.Lines(lines.Prepend(
            ["series", .. chart.IsBars ? [] : new[] { ResultsCsv.Text(chart.Across) }, ResultsCsv.Text(chart.Measure), "error", "errorKind"]));
        return usual.IsLogarithmic ? new(chart.Measure, other!, View(usual), true, csv) : new(chart.Measure, View(usual), other, false, csv);
    }
}
