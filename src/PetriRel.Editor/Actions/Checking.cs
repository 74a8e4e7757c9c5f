using PetriRel.Editor.Drafts;
using PetriRel.Nets;
using PetriRel.Numerics.Distributions;
using PetriRel.Reports;
using PetriRel.Text;
using static System.FormattableString;

namespace PetriRel.Editor.Actions;

internal sealed record DensityRequest(IReadOnlyList<Entry> Parameters, string Delay);

/// <summary>What the page shows while the user types.</summary>
internal static class Checking
{
    private const int MostMistakes = 500;
    private const int DensityPoints = 200;

    /// <summary>The mistakes, and the values that can be worked out despite them. With the text, work can be rescued if the server stops.</summary>
    public static object Check(DraftText draft, SolverCatalog solvers)
    {
        string text = draft.Write();
        var model = Model.Parse(text);
        var scope = new Scope(model.Document.Net, null, []);
        return new
        {
            Text = text,
            Mistakes = model.Validate(solvers).Take(MostMistakes).Select(mistake => new { mistake.Item, mistake.Message }),
            Parameters = scope.Parameters.Select(parameter => new Entry(parameter.Key, RowText.Number(parameter.Value))),
            Tokens = draft.Draft.Places.Select(place => scope.Number(new(place.Value), "", []) is { } tokens ? NetChecker.AsCount(tokens.Value) : null),
        };
    }

    public static object Density(DensityRequest request)
    {
        var scope = new Scope(new Draft { Parameters = request.Parameters }.ToDocument().Net, null, []);
        if (DistributionReader.Read(scope, new(request.Delay), "", []) is not { } delay)
        {
            return new { Html = "" };
        }

        double mean = delay.Mean, spread = Math.Sqrt(Math.Max(0, delay.Moment(2) - (mean * mean)));
        string summary = delay.FixedValue is { } value ? Invariant($"always {value:G6}") : Invariant($"mean {mean:G4}, standard deviation {spread:G4}");
        var line = Outline(delay);
        string picture = line.TrueForAll(corner => double.IsFinite(corner.X) && double.IsFinite(corner.Y))
            ? ChartPicture.Svg(new("density", "", [new("", [], line)]) { IsSketch = true })
            : "";
        return new { Html = picture + Html.Note(summary) };
    }

    /// <summary>The mean density in each of many cells, which stays finite where the density itself does not.</summary>
    private static List<(double X, double Y)> Outline(Distribution delay)
    {
        if (delay.FixedValue is { } value)
        {
            return [(0, 0), (value, 0), (value, 1), (value, 0), (value > 0 ? 1.5 * value : 1, 0)];
        }

        double cell = 1.15 * delay.Quantile(0.99) / DensityPoints;
        return [.. Enumerable.Range(0, DensityPoints).Select(i => ((i + 0.5) * cell, (delay.Cdf((i + 1) * cell) - delay.Cdf(i * cell)) / cell))];
    }
}
