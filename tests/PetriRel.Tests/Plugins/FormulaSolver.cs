using PetriRel.Numerics;
using PetriRel.Solving;

namespace PetriRel.Tests.Plugins;

/// <summary>Gives a reward's rate in the first marking, so that a test can make any formula of the parameters a measure.</summary>
internal sealed class FormulaSolver : Solver
{
    public static SolverCatalog Catalog { get; } = SolverCatalog.Bundled.With(new FormulaSolver());

    public override SolverDeclaration Declaration { get; } = new("formula", "Reads a reward.", [], [new("value", "Its rate.")]);

    public static Model Model(string formula, string parameters) => PetriRel.Model.Parse($$"""
        {"parameters": { {{parameters}} }, "places": {"p": 1}, "transitions": {}, "rewards": {"f": "{{formula}}"}, "analyses": {"f": {"solver": "formula"} } }
        """);

    public static AnalysisResult Ask(string formula, string parameters, string solver, params (string, object)[] options) => Model(formula, parameters)
        .WithAnalysis(solver, solver, [("of", "f"), ("measure", "value"), .. options])
        .Solve(new() { Solvers = Catalog }, TestContext.Current.CancellationToken)[solver];

    public override Solution Solve(SolverContext context)
    {
        double value = context.StateSpace.Reward("f")[0];
        return new("a formula", [new("value", new(value, 1e-15 * Math.Abs(value), ErrorKind.Estimate))]);
    }
}
