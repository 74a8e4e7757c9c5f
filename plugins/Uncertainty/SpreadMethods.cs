using PetriRel.Numerics;
using PetriRel.Numerics.Planning;

namespace PetriRel.Plugins.Uncertainty;

/// <summary>The distribution of a measure over some uncertain parameters.</summary>
/// <param name="Parameters">Those that vary.</param>
/// <param name="MeasureAt">The measure at given values of them.</param>
/// <param name="Tolerance">The error to aim for.</param>
/// <param name="IsSimulated">Whether the measure comes from a simulation, so that each value is dear and noisy.</param>
/// <param name="Seed">The seed for random points.</param>
internal sealed record SpreadQuestion(UncertainParameter[] Parameters, Func<double[], Estimate> MeasureAt, double Tolerance, bool IsSimulated, int Seed)
    : IQuestion<Spread>;

internal sealed class ChebyshevInterpolation() : Method<SpreadQuestion, Spread>(
    "chebyshev-interpolation", "piecewise Chebyshev interpolation", "Fits the measure as a function of a single uncertain parameter.")
{
    protected override IEnumerable<Offer<Spread>> OffersFor(SpreadQuestion question, Planner planner) =>
    [
        question.Parameters switch
        {
            [] => new(0, ErrorKind.Estimate, () => new FixedSpread(question.MeasureAt([]))),
            [var only] => new(0, ErrorKind.Estimate, () =>
                new SingleSpread(only, value => question.MeasureAt([value]), question.Tolerance, question.IsSimulated, planner.Budget)),
            _ => Declined("Several parameters vary."),
        },
    ];
}

internal sealed class SparseGridMethod() : Method<SpreadQuestion, Spread>(
    "sparse-grid", "a sparse grid corrected by randomized Halton points",
    "Fits the measure over several uncertain parameters, and samples what the fit misses.")
{
    protected override IEnumerable<Offer<Spread>> OffersFor(SpreadQuestion question, Planner planner) =>
    [
        question.Parameters.Length == 0 ? Declined("No parameter varies.") : new(1, ErrorKind.Confidence, () =>
            new JointSpread(question.Parameters, question.MeasureAt, question.Tolerance, question.IsSimulated, question.Seed, planner.Budget)),
    ];
}
