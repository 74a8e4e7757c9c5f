using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Simulation;
using PetriRel.Simulation.Splitting;
using PetriRel.Solving;

namespace PetriRel.Hosting;

/// <summary>Which rows of a simulation rest on rare failures, and what are they?</summary>
internal sealed record RareFailureQuestion(Simulator Simulator, PathQuestion Paths) : IQuestion<RareFailures>;

internal sealed class SimulationMethod() : Method<AnalysisQuestion, RowSource>(
    MethodName, Phrase, "Plays the net with random delays, and gives 99% confidence intervals. It needs no graph.")
{
    public const string MethodName = "simulation", Phrase = "discrete-event simulation";

    public override IEnumerable<Type> Asks(Type question) => [typeof(RareFailureQuestion)];

    /// <summary>Splitting gives the rows that rest on rare failures, and plain histories give the rest.</summary>
    public static List<Row> Rows(PathQuestion paths, Simulator simulator, Planner planner)
    {
        var rare = planner.Plan(new RareFailureQuestion(simulator, paths)).First();
        var rest = rare is null ? simulator : simulator with
        {
            Wanted = simulator.Wanted.ExceptBy(rare.Finished, measure => measure.Key).ToDictionary(),
            Known = rare.Rows,
        };
        var plain = rest.Wanted.Count > 0 ? paths.Answer(rest) : [];
        return
        [
            .. rest.Known.Where(row => !plain.Any(row.IsSameAs)),
            .. plain.Select(row => rest.Known.FirstOrDefault(row.IsSameAs) ?? row),
        ];
    }

    protected override IEnumerable<Offer<RowSource>> OffersFor(AnalysisQuestion question, Planner planner) =>
    [
        question.Context.MaySimulate
            ? new(Policy.MostCost, ErrorKind.Confidence, () => known => Simulate(question, known, planner))
            : Declined($"The method {question.Context.Method} was asked for."),
    ];

    private static Row[]? Simulate(AnalysisQuestion question, Row[]? known, Planner planner)
    {
        if (question.Solutions.Exists(own => !own.Solution.AllowsSimulation) || question.Paths is not { } paths)
        {
            return planner.Decline<Row[]>(question.Solutions.Count == 0 ? "The solver does not say how to simulate." : "The solver's rows stand as they are.");
        }

        try
        {
            return AnalysisQuestion.Matched([.. question.Context.Simulate(paths, planner)], known);
        }
        catch (UnsolvableException problem)
        {
            question.Context.Warn(problem.Message);
            return planner.GiveUp<Row[]>(problem.Message);
        }
    }
}

internal sealed class SplittingMethod() : Method<RareFailureQuestion, RareFailures>(
    MethodName, "importance splitting", "Simulates rare failures by retrials from the states that come close to one. It learns which those are.")
{
    public const string MethodName = "splitting";

    protected override IEnumerable<Offer<RareFailures>> OffersFor(RareFailureQuestion question, Planner planner) =>
        [new(0, ErrorKind.Confidence, () => Split(question, planner))];

    private static RareFailures? Split(RareFailureQuestion question, Planner planner)
    {
        RareFailures rare = new(question.Simulator, planner.IsRequested);
        rare.Answer(question.Paths);
        if (rare.Doubt is { } doubt && !question.Simulator.IsCheck)
        {
            question.Simulator.Warn(
                $"Failures are rare, and splitting cannot be trusted with them here. {doubt} A plain simulation gives a bound where it can.");
        }

        if (rare.Rows.Count == 0)
        {
            return rare.Doubt is null ? planner.Decline<RareFailures>(rare.Reason) : planner.GiveUp<RareFailures>(rare.Reason);
        }

        planner.Node.Record(PlanNode.Status.Met, rare.Reason);
        return rare;
    }
}
