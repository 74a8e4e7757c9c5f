using PetriRel.Editor.Drafts;
using PetriRel.Reports;

namespace PetriRel.Editor.Actions;

internal sealed record SolveRequest(DraftText Model, IReadOnlyList<string> Analyses, int MaxStates, int Seed = 1, bool Check = false, bool WantsReport = false);

/// <summary>Solves a draft as the command line would solve its file.</summary>
internal static class Running
{
    public static object Solve(SolveRequest request, SolverCatalog solvers, Exchange call)
    {
        // The report draws the net as the page does, even where its positions are not to be saved.
        var model = (request.Model with { Draft = request.Model.Draft with { KeepsPositions = true } }).ToModel();
        var settings = new SolveSettings
        {
            Solvers = solvers,
            Analyses = request.Analyses,
            MaxStates = Math.Max(1, request.MaxStates),
            Seed = request.Seed,
            Check = request.Check,
            Progress = call
        };
        call.Report(new("", "starting", null));
        var (results, problems) = Attempt(model, settings, call.Cancellation);
        call.Report(new("", "drawing the results", null));
        return new
        {
            Html = Html.Note(ReportPage.Size(results.StateSpace)) + Html.Warnings(problems) + ResultsHtml.Of(results),
            Csv = results.ToCsv(),
            Json = results.ToJson(),
            Report = request.WantsReport ? new ReportPage(model, call.Cancellation).Write(results, problems) : null,
        };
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
}
