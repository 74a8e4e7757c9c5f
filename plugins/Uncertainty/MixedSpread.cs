using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Planning;

namespace PetriRel.Plugins.Uncertainty;

/// <summary>Some parameters are empirical: the mixture, over their values, of the spreads that the others cause.</summary>
internal sealed class MixedSpread : Spread
{
    private readonly UncertainParameter[] parameters;
    private readonly Part[] parts;

    public MixedSpread(SpreadQuestion question, Planner planner)
    {
        parameters = question.Parameters;
        int[] others = [.. Enumerable.Range(0, parameters.Length).Where(axis => parameters[axis].Distribution is not Empirical)];
        List<(double[] Point, Estimate Chance)> points = [([], Estimate.Exact(1))];
        foreach (var own in parameters.Select(parameter => parameter.Distribution as Empirical))
        {
            points = [.. points.SelectMany(point => (own?.Values.Zip(own.Chances) ?? [(0, 1)]).Select(next =>
                ((double[])[.. point.Point, next.First], point.Chance * new Estimate(next.Second, 4 * Estimate.RoundingUnit * next.Second, ErrorKind.Bound))))];
        }

        Spread Given(double[] point) => others.Length == 0 ? new FixedSpread(question.MeasureAt(point)) : planner.Plan(question with
        {
            Parameters = Array.ConvertAll(others, axis => parameters[axis]),
            MeasureAt = values => question.MeasureAt([.. point.Select((value, axis) => others.Contains(axis) ? values[Array.IndexOf(others, axis)] : value)]),
        }).First() ?? throw new OutOfReachException("The measure could not be found at every point.");
        parts = [.. points.Select(own => new Part(own.Point, own.Chance, Given(own.Point)))];
        Mean = Sum(parts, part => part.Spread.Mean);
        Variance = Sum(parts, part => part.Spread.Variance + Square(part.Spread.Mean - Mean));
    }

    public override Estimate Mean { get; }

    public override Estimate Variance { get; }

    /// <summary>That of a parameter with a density would need the parts' main effects, which they do not give.</summary>
    public override Estimate SobolIndex(int parameter) => parameters[parameter].Distribution is not Empirical || Variance.Value <= Variance.Error
        ? Estimate.Unknown
        : (parts.GroupBy(part => part.Point[parameter])
            .Select(same => Square(Sum(same, part => part.Spread.Mean - Mean)) / Sum(same, _ => Estimate.Exact(1))).Aggregate((a, b) => a + b) / Variance)
            .Within(0, 1);

    public override Estimate Cdf(double x) => Sum(parts, part => part.Spread.Cdf(x)).Within(0, 1);

    private static Estimate Square(Estimate value) => value * value;

    private static Estimate Sum(IEnumerable<Part> some, Func<Part, Estimate> value) =>
        some.Select(part => part.Chance * value(part)).Aggregate((a, b) => a + b);

    private sealed record Part(double[] Point, Estimate Chance, Spread Spread);
}
