using PetriRel.Numerics.Planning;
using PetriRel.Pictures;
using PetriRel.Text;

namespace PetriRel;

public sealed partial class Model
{
    /// <summary>A picture of the fault tree that the model was read from; null for any other model.</summary>
    /// <param name="format">Its format.</param>
    /// <param name="answers">Results to take the events' criticality from. If they have none, it is found here.</param>
    /// <param name="cancellation">Stops the work.</param>
    internal string? DrawTree(PictureFormat format, IEnumerable<AnalysisResult> answers, CancellationToken cancellation)
    {
        const string Solver = "importance", Measure = "criticality";
        if (Document.Tree is not { } tree)
        {
            return null;
        }

        var answer = answers.FirstOrDefault(own => own.Rows.Any(row => row.Measure == Measure));
        string when = answer is null ? $"at time {RowText.Number(tree.UsualTime)}" : $"in the analysis '{Lettering.Line(answer.Name)}'";
        try
        {
            // The limit keeps a picture quick, and is the same on every machine.
            SolveSettings settings = new() { Analyses = [Solver], MaxStates = Policy.DescribedMarkings };
            answer ??= SolverCatalog.Bundled.Find(Solver) is null ? null
                : WithAnalysis(Solver, Solver, ("time", tree.UsualTime), ("measures", Measure), ("tolerance", 1e-3)).Solve(settings, cancellation)[Solver];
        }
        catch (Exception problem) when (problem is UnsolvableException or InputException)
        {
            // The tree is still drawn, without marks.
        }

        var criticality = (answer?.Rows ?? []).Where(row => row is { Measure: Measure, At: [{ Name: not null }] })
            .ToDictionary(row => row.At[0].Name!, row => row.Estimate.Value);
        return TreeDiagram.Of(Name, tree, criticality, when).Write(format);
    }
}
