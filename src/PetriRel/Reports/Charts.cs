using PetriRel.Solving;
using PetriRel.Text;

namespace PetriRel.Reports;

/// <summary>Finds the plots in the rows of an analysis. It goes by their keys, so it serves any solver.</summary>
/// <param name="rows">The rows. In a sweep, each starts with the varied parameters as keys.</param>
/// <param name="varied">The number of those parameters.</param>
/// <param name="mayJump">Whether the net has delays that can make a curve over time jump.</param>
/// <param name="measures">Their declarations, for titles.</param>
/// <param name="timeUnit">The model's unit of time.</param>
internal sealed class Charts(IReadOnlyList<Row> rows, int varied, bool mayJump, IReadOnlyList<MeasureDeclaration> measures, string? timeUnit)
{
    private const string Atom = "atom", Argument = "argument", Profile = "curve";
    private const int MostCurves = 6;
    private const int MostChartsOfAMeasure = 4;
    private const int MostBars = 24;
    private const int LeastDotsForJumps = 8;
    private const double JumpSteepness = 8;
    private const double ExpectedJumpSteepness = 1.5;

    public IEnumerable<Chart> All() => rows
        .Where(row => double.IsFinite(row.Estimate.Value) && double.IsFinite(row.Estimate.Error) && row.At.All(key => double.IsFinite(key.Number ?? 0)))
        .GroupBy(row => (row.Measure, row.At.Count))
        .OrderBy(measure => Declared(measure.Key.Measure)?.IsHeadline != true)
        .SelectMany(measure => Of(measure.Key.Measure, [.. measure]));

    /// <summary>Jumps at the atoms. What else the cdf gains between two dots is spread evenly.</summary>
    private static List<(double X, double Y)> WithAtoms(List<Dot> dots, IReadOnlyList<Dot> atoms)
    {
        List<(double X, double Y)> line = [];
        int next = 0;
        foreach (var (index, dot) in dots.Index())
        {
            var before = dots[Math.Max(0, index - 1)];
            List<Dot> passed = [.. atoms.Skip(next).TakeWhile(atom => atom.X <= dot.X)];
            next += passed.Count;
            if (index == 0)
            {
                line.AddRange(passed is [.., var last] && last.X == dot.X ? [(dot.X, Math.Max(0, dot.Y - last.Y))] : []);
            }
            else
            {
                double slope = Math.Max(0, dot.Y - before.Y - passed.Sum(atom => atom.Y)) / (dot.X - before.X), jumped = 0;
                foreach (var atom in passed)
                {
                    double foot = before.Y + jumped + (slope * (atom.X - before.X));
                    line.AddRange([(atom.X, foot), (atom.X, foot + atom.Y)]);
                    jumped += atom.Y;
                }
            }

            line.Add((dot.X, dot.Y));
        }

        return line;
    }

    /// <summary>Where no atoms are listed, a stretch far steeper than those beside it goes on as before, and ends in a step.</summary>
    /// <param name="dots">The values.</param>
    /// <param name="steepness">How many times as steep the stretch that ends at a dot must be; infinite where there can be no jump.</param>
    private static List<(double X, double Y)> WithSuddenSteps(List<Dot> dots, Func<int, double> steepness)
    {
        double Slope(int end) => end < dots.Count ? Math.Abs(dots[end].Y - dots[end - 1].Y) / (dots[end].X - dots[end - 1].X) : 0;
        List<(double X, double Y)> line = [];
        foreach (var (index, dot) in dots.Index())
        {
            if (index > 1 && Math.Abs(dot.Y - dots[index - 1].Y) > dot.Error + dots[index - 1].Error
                && Slope(index) / steepness(index) > Math.Max(Slope(index - 1), Slope(index + 1)))
            {
                var (earlier, last) = (dots[index - 2], dots[index - 1]);
                line.Add((dot.X, last.Y + ((last.Y - earlier.Y) / (last.X - earlier.X) * (dot.X - last.X))));
            }

            line.Add((dot.X, dot.Y));
        }

        return line;
    }

    private static string Label(Row row, int across) =>
        string.Join(", ", row.At.Where((_, key) => key != across).Select(key => key.Name ?? $"{key.Key} = {RowText.Value(key)}"));

    private static Dot DotOf(Row row, double x) => new(x, row.Estimate.Value, row.Estimate.Error, row.Estimate.Kind);

    private static List<Dot> Dots(IEnumerable<Row> series, int across) =>
        [.. series.Select(row => DotOf(row, row.At[across].Number ?? 0)).DistinctBy(dot => dot.X).OrderBy(dot => dot.X)];

    private MeasureDeclaration? Declared(string measure) => measures.FirstOrDefault(declared => declared.Name == measure);

    private string Title(string measure) => (Titles.Of(measures, measure) ?? measure) + (timeUnit is null ? "" : Declared(measure)?.Unit switch
    {
        MeasureUnit.Time => $" ({timeUnit})",
        MeasureUnit.Frequency => $" (1 / {timeUnit})",
        _ => "",
    });

    /// <summary>The largest come first.</summary>
    private Chart Bars(string measure, List<Row> own) => new(
        Title(measure) + (own.Count > MostBars ? FormattableString.Invariant($", the largest {MostBars} of {own.Count}") : ""),
        "",
        [.. own.OrderByDescending(row => Math.Abs(row.Estimate.Value)).Take(MostBars).Select(row => new Curve(Label(row, -1), [DotOf(row, 0)], []))])
    {
        Measure = measure,
        IsBars = true,
    };

    /// <summary>The parameters of an optimum have different units, so each has a plot of its own, with the optimum marked.</summary>
    private Chart AroundOptimum(IGrouping<string?, Row> curve)
    {
        var dots = Dots(curve, 1);
        var argument = rows.FirstOrDefault(row => row is { Measure: Argument, At: [var key] } && key.Name == curve.Key)?.Estimate;
        var optimum = rows.FirstOrDefault(row => row.Measure == "optimum")?.Estimate;
        return new(Title(Profile), curve.Key ?? "", [new("", dots, dots.ConvertAll(dot => (dot.X, dot.Y)))])
        {
            Measure = Profile,
            Mark = (argument, optimum) is ({ } at, { } best) ? (at.Value, best.Value, $"best: {Rounding.Number(at)}") : null,
        };
    }

    private IEnumerable<Chart> Of(string measure, List<Row> own)
    {
        var keys = own[0].At;
        if (varied == 0 && measure == Argument)
        {
            return [];
        }

        if (measure == Profile && keys is [.., { Key: "parameter" }, { Key: "x" }])
        {
            return varied == 0 ? own.GroupBy(row => row.At[0].Name).Select(AroundOptimum) : [];
        }

        int Values(int key) => own.TrueForAll(row => row.At[key].Number is not null) ? own.DistinctBy(row => row.At[key].Number).Count() : 0;

        // Moments of different orders have different units, so they share no axis.
        int[] axes = [.. Enumerable.Range(0, keys.Count).Where(key => key < varied ? Values(key) >= 2 : measure != "moment" && Values(key) >= 3)];
        if (axes.Length == 0 || (measure is Atom or "moment" && varied > 0))
        {
            return own.Count >= 2 && keys.All(key => key.Name is not null) ? [Bars(measure, own)] : [];
        }

        int across = axes.MaxBy(Values);
        var atoms = rows.Where(
            row => measure == "cdf" && across >= varied && row.Measure == Atom && row.At.Select(key => key.Key).SequenceEqual(keys.Select(key => key.Key)))
            .ToLookup(row => Label(row, across));
        Curve CurveOf(IGrouping<string, Row> series)
        {
            var dots = Dots(series, across);
            string? axis = across >= varied ? keys[across].Key : null;

            // Any net may stay up throughout, which is a jump at level 1. On a coarse grid a smooth rise would pass for a jump.
            double Steepness(int dot) => axis == "level" && dots[dot].X == 1 ? ExpectedJumpSteepness
                : mayJump && axis is "t" or "level" && dots.Count >= LeastDotsForJumps && dot < dots.Count - 1 ? JumpSteepness
                : double.PositiveInfinity;
            return new(series.Key, dots, measure == Atom ? []
                : atoms.Contains(series.Key) ? WithAtoms(dots, Dots(atoms[series.Key], across)) : WithSuddenSteps(dots, Steepness));
        }

        var all = own.GroupBy(row => Label(row, across)).ToList();
        int shown = Math.Min(all.Count, MostCurves * MostChartsOfAMeasure);
        string title = Title(measure) + (shown < all.Count ? FormattableString.Invariant($", the first {shown} of {all.Count} series") : "");
        string name = keys[across].Key == "t" && across >= varied && timeUnit is not null ? $"t ({timeUnit})" : keys[across].Key;
        return all.Take(shown).Select(CurveOf).Chunk(MostCurves).Select(curves => new Chart(title, name, curves) { Measure = measure });
    }
}
