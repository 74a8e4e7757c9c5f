using PetriRel.Numerics;
using PetriRel.Solving;

namespace PetriRel.Tests.Hosting;

/// <summary>A solver with an option of every kind, which answers as its test tells it to.</summary>
internal sealed class Probe(Func<SolverContext, IReadOnlyList<Row>> answer) : Solver
{
    public const string Net = """
        {"parameters": {"x": 2, "y": "3 * x"}, "places": {"a": 1, "b": 0}, "up": "a > 0", "rewards": {"speed": "a"},
         "transitions": {"t": {"rate": "x", "in": ["a"], "out": ["b"]}, "u": {"rate": "y", "in": ["b"], "out": ["a"]}}}
        """;

    public override SolverDeclaration Declaration { get; } = new(
        "probe",
        "Tests the host.",
        [
            new("number", OptionKind.Number, "A number.") { Default = "1", Range = NumberRange.Positive },
            new("count", OptionKind.WholeNumber, "A count."),
            new("times", OptionKind.Numbers, "Times.") { Range = NumberRange.NonNegative },
            new("work", OptionKind.Distribution, "Work."),
            new("policy", OptionKind.Choice, "A policy.") { Choices = ["resume", "restart"], Default = "resume" },
            new("reward", OptionKind.Reward, "A reward."),
            new("of", OptionKind.Analysis, "An analysis."),
            new("at", OptionKind.Coordinates, "A row."),
            new("parameters", OptionKind.ParameterDistributions, "Parameters."),
        ],
        [new("plain", "Held absolutely."), new("tiny", "Held relatively.") { HeldRelatively = true, NeedsUp = true }]);

    public static SolverCatalog Catalog(Func<SolverContext, IReadOnlyList<Row>> answer = null) =>
        SolverCatalog.Empty.With(new Probe(answer ?? (context => [new("plain", Estimate.Exact(context.Options.Number("number")))])));

    public static Results Run(Model model, Func<SolverContext, IReadOnlyList<Row>> answer, bool strict = false) =>
        model.Solve(new() { Solvers = Catalog(answer), Strict = strict }, TestContext.Current.CancellationToken);

    public static Model Asking(params (string, object)[] options) => Model.Parse(Net).WithAnalysis("q", "probe", options);

    public override Solution Solve(SolverContext context) => new("probing", answer(context));
}
