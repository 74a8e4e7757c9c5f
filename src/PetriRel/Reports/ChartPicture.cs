using System.Globalization;
using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using PetriRel.Pictures;
using PetriRel.Text;

namespace PetriRel.Reports;

/// <summary>Draws a chart with OxyPlot, as an HTML figure.</summary>
internal static class ChartPicture
{
    private const double Width = 440;
    private const double Tiniest = 1e-300;
    private const int MostMarkers = 120;
    private const int MostErrorBars = 400;

    // Okabe and Ito's colours, which colour-blind readers can tell apart. The shapes do the same on grey paper.
    private static readonly (string Colour, MarkerType Marker, string Sign)[] Looks =
    [
        ("#0072b2", MarkerType.Circle, "●"), ("#d55e00", MarkerType.Square, "■"), ("#009e73", MarkerType.Triangle, "▲"),
        ("#cc79a7", MarkerType.Diamond, "◆"), ("#b57c00", MarkerType.Cross, "×"), ("#1f2933", MarkerType.Plus, "+"),
    ];

    public static string Figure(Chart chart)
    {
        var legend = chart.Curves.Zip(Looks).Where(pair => !chart.IsBars && pair.First.Label.Length > 0)
            .Select(pair => $"<span><b style=\"color:{pair.Second.Colour}\">{pair.Second.Sign}</b> {Html.Text(pair.First.Label)}</span>");
        return $"<figure class=\"plot\">{Html.Element("figcaption", chart.Title)}{Svg(chart)}<div class=\"legend\">{string.Concat(legend)}</div></figure>\n";
    }

    public static string Svg(Chart chart)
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
        return svg.ToString(SaveOptions.DisableFormatting);
    }

    private static void AddBars(PlotModel plot, Chart chart)
    {
        var names = new CategoryAxis { Position = AxisPosition.Left, StartPosition = 1, EndPosition = 0, TickStyle = TickStyle.None, GapWidth = 0.5 };
        names.Labels.AddRange(chart.Curves.Select(curve => Lettering.Line(curve.Label, 24)));
        List<Dot> dots = [.. chart.Curves.Select(curve => curve.Dots[0])];
        var bars = new ErrorBarSeries { FillColor = OxyColor.Parse("#6aaed6"), ErrorWidth = 0, ErrorStrokeThickness = 1 };
        bars.Items.AddRange(dots.Select(dot => new ErrorBarItem(dot.Y, dot.Error)));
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
        bool logAcross = across is [> 0 and var first, _, _, ..] && across[^1] >= 100 * first && across[across.Length / 2] < across[^1] / 8;
        bool logUp = heights.Min() > 0 && heights.Max() > 1e3 * heights.Min() && (logAcross || heights.Max() is < 0.05 or > 1.05);
        var bottom = Scale(AxisPosition.Bottom, across, logAcross);
        bottom.Title = chart.Across.Length > 0 ? Lettering.Line(chart.Across) : null;
        var left = Scale(AxisPosition.Left, heights, logUp);
        left.IsAxisVisible = !chart.IsSketch;
        plot.Axes.Add(bottom);
        plot.Axes.Add(left);
        foreach (var (curve, look) in chart.Curves.Zip(Looks))
        {
            var colour = OxyColor.Parse(look.Colour);
            var line = chart.IsSketch ? new AreaSeries { Fill = OxyColor.FromAColor(40, colour), Color2 = OxyColors.Transparent } : new LineSeries();
            (line.Color, line.StrokeThickness) = (colour, 1.6);
            line.Points.AddRange(curve.Line.Count > 0
                ? curve.Line.Select(corner => new DataPoint(corner.X, corner.Y))
                : curve.Dots.SelectMany(dot => (DataPoint[])[new(dot.X, 0), new(dot.X, dot.Y), DataPoint.Undefined]));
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
                .Select(dot => new ScatterErrorPoint(dot.X, dot.Y, 0, dot.Error)));
            plot.Series.Add(line);
            plot.Series.Add(marks);
        }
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
            : RowText.Number(double.Parse(tick.ToString("G13", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture));
        return axis;
    }
}
