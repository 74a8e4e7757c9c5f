using System.Globalization;
using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;
using PetriRel.Pictures;
using PetriRel.Text;

namespace PetriRel.Reports;

/// <summary>A chart as SVG.</summary>
/// <param name="Svg">The picture.</param>
/// <param name="IsLogarithmic">Whether its values are on a log scale.</param>
/// <param name="Locate">Where in the picture a dot of the curve with that number lies.</param>
internal sealed record Drawn(string Svg, bool IsLogarithmic, Func<int, Dot, (double X, double Y)> Locate);

/// <summary>Draws a chart with OxyPlot, as an HTML figure.</summary>
internal static class ChartPicture
{
    private const double Width = 440;
    private const double Tiniest = 1e-300;
    private const double VisibleError = 0.003;
    private const int MostMarkers = 120;
    private const int MostErrorBars = 400;

    // Okabe and Ito's colours, which colour-blind readers can tell apart. The shapes do the same on grey paper.
    private static readonly (string Colour, MarkerType Marker, string Sign)[] Looks =
    [
        ("#0072b2", MarkerType.Circle, "●"), ("#d55e00", MarkerType.Square, "■"), ("#009e73", MarkerType.Triangle, "▲"),
        ("#cc79a7", MarkerType.Diamond, "◆"), ("#b57c00", MarkerType.Cross, "×"), ("#1f2933", MarkerType.Plus, "+"),
    ];

    public static string Figure(Chart chart) => $"<figure class=\"plot\">{Caption(chart)}{Svg(chart)}{Legend(chart)}</figure>\n";

    public static string Caption(Chart chart) =>
        $"<figcaption>{Html.Text(chart.Title)} {(chart.Title == chart.Measure ? "" : Html.Element("small", chart.Measure))}</figcaption>";

    public static string Legend(Chart chart)
    {
        var entries = chart.Curves.Zip(Looks).Where(pair => !chart.IsBars && pair.First.Label.Length > 0)
            .Select(pair => $"<span><b style=\"color:{pair.Second.Colour}\">{pair.Second.Sign}</b> {Html.Text(pair.First.Label)}</span>");
        return $"<div class=\"legend\">{string.Concat(entries)}</div>";
    }

    public static string Svg(Chart chart) => Draw(chart).Svg;

    public static Drawn Draw(Chart chart)
    {
        var plot = new PlotModel
        {
            Culture = CultureInfo.InvariantCulture,
            DefaultFont = "Helvetica",
            DefaultFontSize = 12,
            TextColor = OxyColor.Parse(Palette.Faint),
            PlotAreaBorderThickness = new(0),
            Padding = new(14, 8, 20, 6),
        };
        (chart.IsBars ? AddBars : (Action<PlotModel, Chart>)AddCurves)(plot, chart);
        double height = chart.IsBars ? 44 + (22 * chart.Curves.Count) : chart.IsSketch ? 110 : 230, width = chart.IsSketch ? 320 : Width;
        var svg = XElement.Parse(SvgExporter.ExportToString(plot, width, height, isDocument: false));

        // Every picture gives its clips the same ids, which would clash in one page. The axes cover all the data, so none is needed.
        svg.Descendants().Where(element => element.Name.LocalName == "defs").Remove();
        svg.Descendants().Attributes().Where(attribute => attribute.Name.LocalName is "clip-path" or "font-family").Remove();
        svg.SetAttributeValue("viewBox", FormattableString.Invariant($"0 0 {width} {height}"));
        svg.SetAttributeValue("role", "img");
        svg.SetAttributeValue("aria-label", Lettering.Line(chart.Title, 100));
        var (across, up) = (plot.Axes.First(axis => axis.IsHorizontal()), plot.Axes.First(axis => axis.IsVertical()));
        return new(svg.ToString(SaveOptions.DisableFormatting), up is LogarithmicAxis, (curve, dot) =>
            chart.IsBars ? (across.Transform(dot.Y), up.Transform(curve)) : (across.Transform(dot.X), up.Transform(dot.Y)));
    }

    private static void AddBars(PlotModel plot, Chart chart)
    {
        var names = new CategoryAxis { Position = AxisPosition.Left, StartPosition = 1, EndPosition = 0, TickStyle = TickStyle.None, GapWidth = 0.5 };
        names.Labels.AddRange(chart.Curves.Select(curve => Lettering.Line(curve.Label, 24)));
        List<Dot> dots = [.. chart.Curves.Select(curve => curve.Dots[0])];
        var bars = new ErrorBarSeries { FillColor = OxyColor.Parse("#6aaed6"), ErrorWidth = 0, ErrorStrokeThickness = 1 };
        bars.Items.AddRange(dots.Select(dot => new ErrorBarItem(dot.Y, dot.Error)));

        // OxyPlot has no font to measure with, and guesses too narrow.
        plot.PlotMargins = new(Lettering.Size(names.Labels).X, double.NaN, double.NaN, double.NaN);
        plot.Axes.Add(names);
        plot.Axes.Add(Scale(AxisPosition.Bottom, [0, .. dots.SelectMany(Ends)], logarithmic: false));
        plot.Series.Add(bars);
    }

    private static void AddCurves(PlotModel plot, Chart chart)
    {
        List<Dot> dots = [.. chart.Curves.SelectMany(curve => curve.Dots)];
        var corners = chart.Curves.SelectMany(curve => curve.Line).ToList();
        bool fromZero = chart.IsSketch || corners.Count == 0;
        double[] across = [.. dots.Select(dot => dot.X).Concat(corners.Select(corner => corner.X)).Concat(chart.IsSketch ? [0] : []).Distinct().Order()];
        double[] heights = [.. dots.SelectMany(Ends), .. corners.Select(corner => corner.Y), .. fromZero ? [0] : Array.Empty<double>()];
        bool logAcross = chart.IsProbabilityPlot
            || (across is [> 0 and var first, _, _, ..] && across[^1] >= 100 * first && across[across.Length / 2] < across[^1] / 8);
        bool logUp = chart.IsProbabilityPlot || (chart.IsLogarithmic
            ?? (heights.Min() > 0 && heights.Max() > 1e3 * heights.Min() && (logAcross || heights.Max() is < 0.05 or > 1.05)));

        // A log scale has no room for 0 or less. Such values are left out, and an error that reaches there ends at the axis.
        heights = logUp ? Array.FindAll(heights, height => height > 0) : heights;
        var bottom = Scale(AxisPosition.Bottom, across, logAcross);
        bottom.Title = chart.Across.Length > 0 ? Lettering.Line(chart.Across) : null;
        var left = Scale(AxisPosition.Left, heights, logUp);
        left.IsAxisVisible = !chart.IsSketch;
        if (chart.IsProbabilityPlot)
        {
            left.LabelFormatter = hazard => Rounding.Probability(new(1 - Math.Exp(-hazard), double.Epsilon, default));
        }

        plot.Axes.Add(bottom);
        plot.Axes.Add(left);
        foreach (var (curve, look) in chart.Curves.Zip(Looks))
        {
            var colour = OxyColor.Parse(look.Colour);
            var line = chart.IsSketch ? new AreaSeries { Fill = OxyColor.FromAColor(40, colour), Color2 = OxyColors.Transparent } : new LineSeries();
            (line.Color, line.StrokeThickness) = (colour, 1.6);
            DataPoint Point(double x, double y) => logUp && y <= 0 ? DataPoint.Undefined : new(x, y);
            line.Points.AddRange(curve.Line.Count > 0
                ? curve.Line.Select(corner => Point(corner.X, corner.Y))
                : curve.Dots.SelectMany(dot => (DataPoint[])[new(dot.X, logUp ? left.Minimum : 0), Point(dot.X, dot.Y), DataPoint.Undefined]));
            var marks = new ScatterErrorSeries
            {
                MarkerType = curve.Dots.Count > MostMarkers ? MarkerType.None : look.Marker,
                MarkerSize = curve.Dots.Count > 30 ? 1.8 : 2.8,
                MarkerFill = colour,
                MarkerStroke = colour,
                ErrorBarColor = colour,
                ErrorBarStopWidth = 3,
                MinimumErrorSize = 0.5,
            };
            marks.Points.AddRange(curve.Dots.Chunk(1 + (curve.Dots.Count / MostErrorBars)).Select(near => near.MaxBy(dot => dot.Error))
                .Where(dot => !logUp || dot.Y > 0).Select(dot => new ScatterErrorPoint(dot.X, dot.Y, 0, logUp && dot.Error >= dot.Y ? 0 : dot.Error)));
            if (curve.Line.Count > 0 && curve.Dots.Any(dot => dot.Error > VisibleError * (logUp ? dot.Y : left.Maximum - left.Minimum)))
            {
                plot.Series.Add(Band([.. curve.Dots.Where(dot => !logUp || dot.Y > 0)], colour, left.Minimum));
            }

            plot.Series.Add(line);
            plot.Series.Add(marks);
        }

        if (chart.Mark is var (at, value, text) && (value > 0 || !logUp))
        {
            plot.Annotations.Add(new PointAnnotation
            {
                X = at,
                Y = value,
                Text = Lettering.Line(text),
                Size = 6,
                Fill = OxyColors.Transparent,
                Stroke = OxyColor.Parse(Looks[1].Colour),
                StrokeThickness = 2,
                TextVerticalAlignment = value > (left.Minimum + left.Maximum) / 2 ? VerticalAlignment.Top : VerticalAlignment.Bottom,
            });
        }
    }

    private static AreaSeries Band(List<Dot> dots, OxyColor colour, double floor)
    {
        var band = new AreaSeries { Fill = OxyColor.FromAColor(48, colour), Color = OxyColors.Transparent, Color2 = OxyColors.Transparent };
        band.Points.AddRange(dots.Select(dot => new DataPoint(dot.X, Math.Max(floor, dot.Y + dot.Error))));
        band.Points2.AddRange(dots.Select(dot => new DataPoint(dot.X, Math.Max(floor, dot.Y - dot.Error))));
        return band;
    }

    private static double[] Ends(Dot dot) => [dot.Y - dot.Error, dot.Y + dot.Error];

    private static Axis Scale(AxisPosition position, double[] values, bool logarithmic)
    {
        var (least, most) = (values.Min(), values.Max());

        // A range lost in rounding has no ticks to show.
        bool flat = most - least <= Math.Max(1e-11 * Math.Abs(most), Tiniest);
        double margin = flat ? (Math.Abs(most) <= Tiniest ? 1 : Math.Abs(most) / 20) : position == AxisPosition.Left ? (most - least) / 25 : 0;
        Axis axis = logarithmic
            ? new LogarithmicAxis { Minimum = least / 1.2, Maximum = most * 1.2, IntervalLength = position == AxisPosition.Left ? 20 : 50 }
            : new LinearAxis { Minimum = least - margin, Maximum = most + margin, IntervalLength = position == AxisPosition.Left ? 32 : 60 };
        (axis.Position, axis.TickStyle, axis.MajorGridlineStyle, axis.MajorGridlineColor) =
            (position, TickStyle.None, LineStyle.Solid, OxyColor.Parse("#e4e8ec"));
        (axis.AxisTitleDistance, axis.MajorTickSize, axis.AxisTickToLabelDistance) = (8, 0, 6);
        axis.LabelFormatter = tick => !logarithmic && Math.Abs(tick) < 1e-9 * (most - least + margin)
            ? "0"
            : RowText.Number(Rounding.Significant(tick, 13));
        return axis;
    }
}
