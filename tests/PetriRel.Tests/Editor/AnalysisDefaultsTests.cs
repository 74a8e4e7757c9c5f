using PetriRel.Editor.Actions;
using PetriRel.Editor.Drafts;
using PetriRel.Tests.Cli;

namespace PetriRel.Tests.Editor;

public sealed class AnalysisDefaultsTests
{
    public static TheoryData<string> Solvers { get; } = [.. SolverCatalog.Bundled.Declarations.Select(solver => solver.Name)];

    [Theory]
    [MemberData(nameof(Solvers))]
    public void A_new_analysis_solves_as_it_is(string solver)
    {
        const string Pumps = """
            {"parameters": {"pumps": 2, "life": 1500}, "up": "count(pump, up) >= 1",
             "components": {"pump": {"count": "pumps", "places": {"ok": 1, "failed": 0}, "up": "ok > 0",
                 "transitions": {"fail": {"rate": "1 / life", "in": ["ok"], "out": ["failed"]}, "mend": {"rate": 0.1, "in": ["failed"], "out": ["ok"]}}}}}
            """;

        // Importance needs components.
        foreach (string text in solver == "importance" ? [Pumps] : (string[])[Pumps, File.ReadAllText(Tool.Example("uncertain-up-time"))])
        {
            var draft = DraftText.Open(text).Opened.Draft;
            draft = draft with { Analyses = [.. draft.Analyses, .. AnalysisDefaults.Analyses(new(draft, "new", solver), SolverCatalog.Bundled)] };
            var answer = new DraftText(draft).ToModel().Solve(new() { Analyses = ["new"] }, TestContext.Current.CancellationToken)["new"];
            Assert.NotEmpty(answer.Rows);
            Assert.True(answer.MetTolerance, string.Join(' ', answer.Warnings));
        }
    }
}
