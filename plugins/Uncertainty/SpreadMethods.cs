using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;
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
            [{ Distribution: Empirical }] => Declined("The parameter is empirical."),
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
        question.Parameters.Length == 0 ? Declined("No parameter varies.")
            : Array.Exists(question.Parameters, parameter => parameter.Distribution is Empirical) ? Declined("A parameter is empirical.")
            : new(1, ErrorKind.Confidence, () =>
                new JointSpread(question.Parameters, question.MeasureAt, question.Tolerance, question.IsSimulated, question.Seed, planner.Budget)),
    ];
}

internal sealed class Enumeration() : Method<SpreadQuestion, Spread>(
    "enumeration", "a sum over the empirical values", "Solves at each combination of the values of empirical parameters.")
{
    // With other parameters beside them, each combination takes a whole fit.
    private const int MostPoints = 10_000, MostFits = 100;

    public override IEnumerable<Type> Asks(Type question) => [typeof(SpreadQuestion)];

    protected override IEnumerable<Offer<Spread>> OffersFor(SpreadQuestion question, Planner planner)
    {
        var empirical = question.Parameters.Select(parameter => parameter.Distribution).OfType<Empirical>().ToList();
        int most = empirical.Count == question.Parameters.Length && !question.IsSimulated ? MostPoints : MostFits;
        return
        [
            empirical.Count == 0 ? Declined("No parameter is empirical.")
                : empirical.Aggregate(1.0, (count, own) => count * own.Values.Count) > most ? Declined($"The values have more than {most} combinations.")
                : new(0, ErrorKind.Estimate, () => new MixedSpread(question, planner)),
        ];
    }
}
