using PetriRel.Numerics;
using PetriRel.Solving;

namespace PetriRel.Plugins.Uncertainty;

/// <summary>Which parameter moves a measure most.</summary>
public sealed class SensitivitySolver : Solver
{
    /// <inheritdoc/>
    public override SolverDeclaration Declaration { get; } = new(
        "sensitivity",
        "How strongly each parameter moves a measure of another analysis, strongest first.",
        InnerMeasure.Options,
        [
            new("derivative", "The change of the measure per unit of the parameter.", "parameter") { Title = "Derivative of {measure} by {parameter}" },
            new("elasticity", "The measure's change in per cent for a change of 1% in the parameter.", "parameter")
            {
                Title = "Elasticity of {measure} to {parameter}",
                IsHeadline = true,
            },
        ])
    {
        Title = "Which parameters matter",
    };

    /// <inheritdoc/>
    public override IEnumerable<Mistake> FindMistakes(SolverContext context) => context.Parameters.Count == 0
        ? [context.MistakeIn("of", "The model has no parameters to vary. Name its rates and delays under 'parameters'.")]
        : InnerMeasure.FindMistakes(context);

    /// <inheritdoc/>
    public override Solution Solve(SolverContext context)
    {
        InnerMeasure measure = new(context, context.Tolerance * 1e-4);
        if (!double.IsFinite(measure.Nominal.Value))
        {
            throw new UnsolvableException($"The {context.Options.Text("measure")} is infinite, so it has no derivatives.");
        }

        var parameters = context.Parameters.ToList();
        var slopes = OrderedParallel.Map(parameters, parameter => Slope.Of(measure, parameter.Key, parameter.Value, context.Tolerance));
        List<(Coordinate Key, Estimate Derivative, Estimate Elasticity)> found = [];
        foreach (var ((name, value), slope) in parameters.Zip(slopes))
        {
            if (slope.Derivative is { } derivative)
            {
                found.Add((new("parameter", name), derivative, derivative * Estimate.Exact(value) / measure.Nominal));
            }
            else
            {
                context.Warn($"'{name}' is left out: {slope.Objection}");
            }
        }

        found = [.. found.OrderByDescending(each => Math.Abs(each.Elasticity.Value))];
        List<Row> derivatives = [.. found.Select(each => new Row("derivative", each.Derivative, each.Key))];
        measure.ReviewRelatively(derivatives);
        return new(
            $"extrapolated differences over {measure.Method}", [.. found.Select(each => new Row("elasticity", each.Elasticity, each.Key)), .. derivatives]);
    }
}
