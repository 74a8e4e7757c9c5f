using PetriRel.Editor.Drafts;
using PetriRel.Reports;
using PetriRel.Sweeping;

namespace PetriRel.Editor.Actions;

internal sealed record SolveRequest(DraftText Model, IReadOnlyList<string> Analyses, int MaxStates, int Seed = 1, bool Check = false, bool WantsReport = false)
{
    /// <summary>Parameters with other values than the model's, as after <c>--set</c>.</summary>
    public IReadOnlyList<Entry> Set { get; init; } = [];

    /// <summary>Parameters with their values, as after <c>--vary</c>.</summary>
    public IReadOnlyList<Entry> Vary { get; init; } = [];
}

/// <summary>Solves or sweeps a draft as the command line would its file.</summary>
internal static class Running
{
    public static object Solve(SolveRequest request, SolverCatalog solvers, Exchange call)
    {
        // The report draws the net as the page does, even where its positions are not to be saved.
        var model = request.Set.Aggregate(
            (request.Model with { Draft = request.Model.Draft with { KeepsPositions = true } }).ToModel(),
            (changed, parameter) => changed.WithParameter(parameter.Name, parameter.Value));
        var settings = new SolveSettings
        {
            Solvers = solvers,
            Analyses = request.Analyses,
            MaxStates = Math.Max(1, request.MaxStates),
            Seed = request.Seed,
            Check = request.Check,
            Explain = request.Vary.Count == 0,
            Progress = call
        };
        call.Report(new("", "starting", null));
        var page = request.WantsReport ? new ReportPage(model, call.Cancellation) : null;
        if (request.Vary.Count > 0)
        {
            var sweep = new Sweep(model, [.. request.Vary.Select(axis => SweepAxis.Parse(axis.Name, axis.Value))]).Solve(settings, call.Cancellation);
            call.Report(new("", "drawing the results", null));
            var (view, plots) = LiveResults.Of(ResultsHtml.Of(sweep), "");
            return new Solved(Html.Warnings(SweepOutput.Warnings(sweep)) + view, plots, sweep.ToCsv(), sweep.ToJson(), page?.Write(sweep));
        }

        var (results, problems) = Attempt(model, settings, call.Cancellation);
        call.Report(new("", "drawing the results", null));
        var (html, drawn) = LiveResults.Of(ResultsHtml.Of(results), Html.Note(ReportPage.Size(results.StateSpace)));
        var plain = results with { Analyses = [.. results.Analyses.Select(analysis => analysis with { Plan = [] })] };
        return new Solved(Html.Warnings(problems) + html, drawn, plain.ToCsv(), plain.ToJson(), page?.Write(plain, problems));
    }

    private static (Results Results, string[] Problems) Attempt(Model model, SolveSettings settings, CancellationToken cancellation)
    {
        try
        {
            return (model.Solve(settings, cancellation), []);
        }
        catch (PartlySolvedException partly)
        {
            return (partly.Results, [partly.Message]);
        }
    }

    private sealed record Solved(string Html, IReadOnlyList<LivePlot> Plots, string Csv, string Json, string? Report);
}
