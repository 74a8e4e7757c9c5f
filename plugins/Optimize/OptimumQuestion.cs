using PetriRel.Numerics;
using PetriRel.Numerics.Planning;

namespace PetriRel.Plugins.Optimize;

/// <summary>The least value of an objective, where some other measures are at most their limits.</summary>
/// <param name="Variables">What may be chosen.</param>
/// <param name="ValuesAt">The objective and then those measures, at given values of the variables.</param>
/// <param name="Limits">Their limits.</param>
/// <param name="Tolerance">The relative error to aim for.</param>
/// <param name="IsSimulated">Whether each value is dear and noisy.</param>
internal sealed record OptimumQuestion(Variable[] Variables, Func<double[], Estimate[]> ValuesAt, double[] Limits, double Tolerance, bool IsSimulated)
    : IQuestion<Optimum>;

/// <param name="Trials">The points that were solved.</param>
/// <param name="IsInfeasible">Whether every box was seen to break a constraint.</param>
/// <param name="Value">The least value.</param>
/// <param name="Arguments">Where it lies; empty if no point met the constraints.</param>
internal sealed record Optimum(Trials Trials, bool IsInfeasible, Estimate Value, Estimate[] Arguments);

internal sealed class BranchAndBound() : Method<OptimumQuestion, Optimum>(
    "branch-and-bound", "branch and bound on fitted quadratics", "Covers the ranges with boxes, and narrows those in which the optimum may lie.")
{
    protected override IEnumerable<Offer<Optimum>> OffersFor(OptimumQuestion question, Planner planner) =>
        [new(0, ErrorKind.Estimate, () => new BoxSearch(question, planner.Budget).Run())];
}
