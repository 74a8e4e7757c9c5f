using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;
using PetriRel.Reachability;
using PetriRel.Simulation;
using PetriRel.Solving;

namespace PetriRel.Hosting;

/// <summary>Gives the rows of an analysis; null if it cannot. Given the rows so far, it gives one for each of those.</summary>
internal delegate Row[]? RowSource(Row[]? known);

/// <summary>A whole analysis, as the first question of its plan.</summary>
internal sealed class AnalysisQuestion(AnalysisContext context) : IQuestion<RowSource>
{
    public AnalysisContext Context => context;

    /// <summary>What the solver gave, once it has.</summary>
    public Solution? Numerical { get; set; }

    /// <summary>What a simulation gave, once one has.</summary>
    public Row[] Simulated { get; set; } = [];

    /// <summary>A method's rows in the order of those so far, if there are any.</summary>
    public static Row[] Matched(Row[] rows, Row[]? known) => known is null ? rows : Array.ConvertAll(known, row =>
        Array.Find(rows, other => other.Measure == row.Measure && other.At.SequenceEqual(row.At)) ?? row with { Estimate = Estimate.Unknown });

    /// <summary>Null if the solver does not say how to simulate.</summary>
    public PathQuestion? Paths => field ??= context.Solver.Call(solver => solver.ReadOffPaths(context));
}

/// <summary>The solver's own way, which puts its questions to the planner in turn.</summary>
internal sealed class NumericalMethod(IReadOnlyList<Type> questions) : Method<AnalysisQuestion, RowSource>(MethodName, "", "Any method but simulation.")
{
    public const string MethodName = "numerical";

    public override IEnumerable<Type> Asks(Type question) => questions.Count > 0 ? [typeof(GraphQuestion), .. questions] : [];

    protected override IEnumerable<Offer<RowSource>> OffersFor(AnalysisQuestion question, Planner planner) =>
    [
        question.Context.Method == SimulationMethod.MethodName
            ? Declined("A simulation was asked for.")
            : new(0, ErrorKind.Estimate, () => known => Solve(question, question.Context, planner) is { } rows
                ? AnalysisQuestion.Matched(rows, known)
                : null),
    ];

    /// <summary>Runs the solver on the analysis's own net, or on one that stands for it.</summary>
    public static Row[]? Solve(AnalysisQuestion question, AnalysisContext context, Planner planner)
    {
        bool leavesTime = planner.Budget.HasTimeLimit && context is { IsInner: false, Method: null } && question.Paths is not null;
        var budget = planner.Budget.Share(leavesTime ? Policy.NumericalShareOfTime : 1);
        try
        {
            question.Numerical = context.RunSolver(planner.Within(budget));
            return [.. question.Numerical.Rows];
        }
        catch (OperationCanceledException) when (budget.IsOutOfTime)
        {
            return planner.GiveUp<Row[]>("The time limit was reached.");
        }
        catch (TooManyMarkingsException problem) when (!context.IsInner && question.Paths is not null)
        {
            throw new TooManyMarkingsException($"{problem.Message} The option method=simulation needs no graph.", problem.IsUnbounded);
        }
        finally
        {
            if (budget.IsOutOfTime)
            {
                context.Warn(Budget.TimeWarning);
            }
        }
    }
}

internal sealed class SimulationMethod() : Method<AnalysisQuestion, RowSource>(
    MethodName, Phrase, "Plays the net with random delays, and gives 99% confidence intervals. It needs no graph.")
{
    public const string MethodName = "simulation", Phrase = "discrete-event simulation";

    protected override IEnumerable<Offer<RowSource>> OffersFor(AnalysisQuestion question, Planner planner) =>
    [
        question.Context.MaySimulate
            ? new(Policy.MostCost, ErrorKind.Confidence, () => known => Simulate(question, known, planner))
            : Declined($"The method {question.Context.Method} was asked for."),
    ];

    private static Row[]? Simulate(AnalysisQuestion question, Row[]? known, Planner planner)
    {
        if (question.Numerical is { AllowsSimulation: false } || question.Paths is not { } paths)
        {
            return planner.Decline<Row[]>(question.Numerical is null ? "The solver does not say how to simulate." : "The solver's rows stand as they are.");
        }

        try
        {
            return question.Simulated = AnalysisQuestion.Matched([.. question.Context.Simulate(paths, planner.Budget)], known);
        }
        catch (UnsolvableException problem)
        {
            question.Context.Warn(problem.Message);
            return planner.GiveUp<Row[]>(problem.Message);
        }
    }
}
