using System.Reflection;
using PetriRel.Formats.Json;
using PetriRel.Graphs;
using PetriRel.Nets;
using PetriRel.Output;
using PetriRel.Pictures;
using PetriRel.Sweeping;
using PetriRel.Text;
using static System.FormattableString;

namespace PetriRel.Reports;

/// <summary>One HTML file that holds a model and its results, and needs nothing else. It has no date, so the same run gives the same file.</summary>
internal sealed class ReportPage(Model model, CancellationToken cancellation)
{
    private const int MostMarkings = 200_000;
    private const int MostNodes = 1000;
    private const int MostPictures = 12;

    private static readonly string[][] ErrorKinds =
    [
        ["bound", "The error follows from a theorem."],
        ["estimate", "The error is measured, with a safety margin."],
        ["confidence", "The error is the half-width of a 99% interval from a simulation."],
    ];

    private readonly NetDefinition definition = Net.Compile(model.Document.Net, null, [])?.Flat.Definition ?? model.Document.Net;

    public static string Findings(GraphReport report) =>
        string.Concat(GraphText.Sections(report)
            .Select(section => $"<section class=\"finding\">{Html.Element("h3", section.Heading)}{Html.Table(null, section.Lines)}</section>\n"));

    public static string Size(StateSpaceSummary? space) => ResultsTable.Head(null, space).TrimEnd();

    /// <summary>The problems are those that stopped other analyses.</summary>
    public string Write(Results results, IEnumerable<string> problems) =>
        Page(Html.Warnings(problems), ResultsHtml.Of(results), Html.Note(Size(results.StateSpace)), results.Analyses, []);

    public string Write(SweepResults results)
    {
        string Range(int axis) => results.Points.Select(point => point.Values[axis]).Distinct().Order().ToList() is var values && values.Count > 1
            ? Invariant($"varied: {values.Count} values from {RowText.Number(values[0])} to {RowText.Number(values[^1])}")
            : $"set to {RowText.Number(values[0])}";
        var varied = results.Parameters.Index().ToDictionary(axis => axis.Item, axis => Range(axis.Index));
        string head = Html.Note(Invariant($"A sweep of {results.Points.Count:N0} points over {string.Join(", ", results.Parameters)}."));
        var answers = results.Points.SelectMany(point => point.Results?.Analyses ?? []);
        return Page(head + Html.Warnings(SweepOutput.Warnings(results)), ResultsHtml.Of(results), "", answers, varied);
    }

    private static string Titled(string heading, string[] header, IEnumerable<string[]> lines) =>
        lines.ToList() is { Count: > 0 } all ? Html.Element("h3", heading) + Html.Table(header, all) : "";

    private static string Arcs(IReadOnlyList<Named> arcs) =>
        string.Join(", ", arcs.Select(arc => arc.Value.Text == "1" ? arc.Name.Text : $"{arc.Name.Text}: {arc.Value.Text}"));

    private static string Timing(TransitionDefinition transition)
    {
        (string Key, Written? Value)[] parts =
        [
            ("rate", transition.Rate), ("delay", transition.Delay), ("weight", transition.Weight), ("priority", transition.Priority),
            ("servers", transition.Servers), ("memory", transition.Memory), ("guard", transition.Guard),
        ];
        return string.Join("; ", parts.Where(part => part.Value is not null).Select(part => $"{part.Key} {part.Value!.Text}"));
    }

    private string Page(string head, List<ResultsHtml> results, string size, IEnumerable<AnalysisResult> answers, Dictionary<string, string> varied)
    {
        string title = definition.Name ?? "Petri net";
        string version = typeof(Model).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
        var net = Net.Compile(model.Document.Net, null, []);
        string unvaried = varied.Count > 0 ? Html.Note("This is the model at its own parameter values, not those of the sweep.") : "";
        string Each(Func<ResultsHtml, string> part) => string.Concat(results.Select(own => own.Section(part(own))));
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            {Html.Element("title", title)}
            <style>
            {Html.Style}{Html.Resource("report.css")}</style>
            </head>
            <body>
            <header>{Html.Element("h1", title)}{(definition.Description is { } description ? Html.Element("p", description, "description") : "")}
            {(definition.TimeUnit is { } unit ? Html.Note($"Unit of time: {unit}") : "")}</header>
            <h2>The answers</h2>
            {head}{Each(own => own.Answers(ChartPicture.Figure))}
            <h2>The {(model.Document.Tree is null ? "net" : "tree")}</h2>
            {Picture(varied.Count == 0 ? answers : [])}{Parameters(net, varied)}
            <h2>The method</h2>
            {size}{Each(own => own.Method())}
            <h2>All values</h2>
            {Each(own => own.Table())}
            <h2>The reachability graph</h2>
            {unvaried}{Graph()}
            <h2>The model in full</h2>
            {Details([.. answers.Select(answer => answer.Name)])}
            <footer><h3>How to read the errors</h3>
            <p>Each true value lies within the error of the value shown, and within one unit of the last digit of a rounded answer.
            In a plot, marks are computed values, with a bar and a band where the error is large enough to see. Lines only guide the eye.</p>
            {Html.Table(null, ErrorKinds)}{Html.Note($"Written by PetriRel {version}.")}</footer>
            </body>
            </html>

            """;
    }

    private string Picture(IEnumerable<AnalysisResult> answers)
    {
        static string Figure(string svg) => $"<figure class=\"picture\">{svg}</figure>\n";
        if (model.DrawTree(PictureFormat.Svg, answers, cancellation) is { } tree)
        {
            return Figure(tree);
        }

        List<Diagram> diagrams = [.. NetPictures.Of(model.Document).Take(MostPictures + 1)];
        return string.Concat(diagrams.Take(MostPictures).Select(diagram => diagram.Nodes.Count > MostNodes
                ? Html.Note(Invariant($"{diagram.Title} has more than {MostNodes:N0} nodes, which are too many to draw."))
                : Figure(diagram.Write(PictureFormat.Svg))))
            + (diagrams.Count > MostPictures ? Html.Note(Invariant($"Only the first {MostPictures} parts of the model are drawn.")) : "");
    }

    private string Parameters(Net? net, Dictionary<string, string> varied)
    {
        string[] Line(Named parameter)
        {
            var (name, written) = (parameter.Name.Text, parameter.Value.Text);
            bool isFormula = JsonScalar.Of(written).IsQuoted;
            return [name, varied.GetValueOrDefault(name)
                ?? (isFormula && net is not null && varied.Count == 0 ? $"{written} = {RowText.Number(net.Parameters[name])}" : written)];
        }

        return (model.Document.Net.Up is { } up ? $"<p>The system is up where {Html.Element("code", up.Text)}.</p>\n" : "")
            + Titled("Parameters", ["name", "value"], definition.Parameters.Select(Line));
    }

    private string Graph()
    {
        try
        {
            var report = model.AnalyzeGraph(new() { MaxStates = MostMarkings }, cancellation);
            return $"{Html.Note(Size(report.StateSpace))}<figure class=\"picture\">{report.Draw()}</figure>\n{Findings(report)}";
        }
        catch (UnsolvableException)
        {
            return Html.Note(
                Invariant($"The graph is too large to analyse for a report, which explores up to {MostMarkings:N0} markings. 'petrirel graph' goes further."));
        }
        catch (InputException problem)
        {
            return Html.Warnings([$"The graph cannot be built. {problem.Message}"]);
        }
    }

    private string Details(HashSet<string> answered) =>
        Titled("Places", ["name", "initial tokens"], definition.Places.Select(place => (string[])[place.Name.Text, place.Value.Text]))
        + Titled("Transitions", ["name", "firing", "in", "out", "inhibit"], definition.Transitions.Select(transition =>
            (string[])[transition.Name.Text, Timing(transition), Arcs(transition.Inputs), Arcs(transition.Outputs), Arcs(transition.Inhibitors)]))
        + Titled(
            "Impulses", ["reward", "transition", "price"], model.Document.Net.Impulses.Select(
                own => (string[])[own.Reward, own.Transition.Text, own.Price.Text]))
        + Titled("Rewards", ["name", "rate"], definition.Rewards.Select(reward => (string[])[reward.Name.Text, reward.Value.Text]))
        + Titled("Analyses", ["name", "solver", "options"], model.Document.Analyses.Select(analysis => (string[])
        [
            answered.Contains(analysis.Name.Text) ? analysis.Name.Text : $"{analysis.Name.Text} (no results here)",
            analysis.Solver.Text,
            string.Join("; ", analysis.Options.Select(option => $"{option.Key.Text} {JsonText.OneLine(option.Value)}")),
        ]));
}
