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
    : IQuestion<Optimum>
{
    public int Continuous => Variables.Count(own => !own.IsWhole && own.Least < own.Most);

    public double WholeCombinations => Variables.Where(own => own.IsWhole).Aggregate(1.0, (count, own) => count * (own.Most - own.Least + 1));
}

/// <param name="Trials">The points that were solved.</param>
/// <param name="IsInfeasible">Whether every box was seen to break a constraint.</param>
/// <param name="Value">The least value.</param>
/// <param name="Arguments">Where it lies; empty if no point met the constraints.</param>
internal sealed record Optimum(Trials Trials, bool IsInfeasible, Estimate Value, Estimate[] Arguments)
{
    /// <summary>False if the search ran out of points or time.</summary>
    public bool HasConverged { get; init; }

    /// <summary>Whether the errors leave out the parts of the ranges that were only sampled.</summary>
    public bool IsLocal { get; init; }
}

internal sealed class BranchAndBound() : Method<OptimumQuestion, Optimum>(
    "branch-and-bound", "branch and bound on fitted quadratics", "Covers the ranges with boxes, and narrows those in which the optimum may lie.")
{
    protected override IEnumerable<Offer<Optimum>> OffersFor(OptimumQuestion question, Planner planner) =>
    [
        new(Math.Pow(10, question.Continuous), ErrorKind.Estimate, () =>
        {
            BoxSearch search = new(question, new(question), planner.Budget);
            return search.Run(search.Cover());
        }),
    ];
}

internal sealed class Multistart() : Method<OptimumQuestion, Optimum>(
    "multistart", "trust regions from the best points of a scan", "Scans the ranges, and descends from the best points to their local optima.")
{
    private const int MostWholeValues = 16;

    // Boxes grow tenfold in number with each variable. From four on, they no longer close in.
    private const double Cost = 5000;

    protected override IEnumerable<Offer<Optimum>> OffersFor(OptimumQuestion question, Planner planner) =>
    [
        question.IsSimulated ? Declined("A simulated measure is too noisy to descend.")
            : question.Continuous == 0 || question.WholeCombinations > MostWholeValues ? Declined("It needs a continuous parameter, and few whole numbers.")
            : new(Cost, ErrorKind.Estimate, () => new Descent(question, planner.Budget).Run()),
    ];
}
