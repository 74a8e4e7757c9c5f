using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Parts;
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

    /// <summary>What the solver gave for the net or a reduction of it, each with the planner of the method that asked.</summary>
    public List<(Solution Solution, Planner By)> Solutions { get; } = [];

    /// <summary>Why the net as it is need not be tried, once a reduction has been.</summary>
    public string? WholeIsHarder { get; set; }

    public bool ReadsMarkings => context.Solver.Declaration.Measures.Any(measure => measure.ReadsMarkings && context.Wants(measure.Name));

    /// <summary>A method's rows in the order of those so far, if there are any.</summary>
    public static Row[] Matched(Row[] rows, Row[]? known) => known is null ? rows : Array.ConvertAll(known, row =>
        Array.Find(rows, row.IsSameAs) ?? row with { Estimate = Estimate.Unknown });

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
        question.Context.MustSimulate
            ? Declined("A simulation was asked for.")
            : new(Policy.Rank.Whole, ErrorKind.Estimate, () => known =>
                question.WholeIsHarder is { } reason ? planner.Decline<Row[]>(reason) : Solve(question, question.Context, planner, known)),
    ];

    /// <summary>Under a time limit, some of it is left for a simulation if one could follow.</summary>
    public static Budget BudgetOf(AnalysisQuestion question, Planner planner) => planner.Budget.Share(
        planner.Budget.HasTimeLimit && question.Context is { IsInner: false, Method: null } && question.Paths is not null ? Policy.NumericalShareOfTime : 1);

    /// <summary>Runs the solver on the analysis's own net, on one that stands for it, or on its parts.</summary>
    public static Row[]? Solve(AnalysisQuestion question, AnalysisContext context, Planner planner, Row[]? known, IndependentParts? parts = null)
    {
        var budget = parts is null ? BudgetOf(question, planner) : planner.Budget;
        try
        {
            if (context.RunSolver(planner.Within(budget), parts) is not { } solution)
            {
                return planner.Decline<Row[]>("The solver cannot answer this from the parts.");
            }

            question.Solutions.Add((solution, planner));
            return AnalysisQuestion.Matched([.. solution.Rows], known);
        }
        catch (OperationCanceledException) when (budget.IsOutOfTime)
        {
            return planner.GiveUp<Row[]>("The time limit was reached.");
        }
        catch (TooManyMarkingsException problem) when (known is not null || (problem.IsOutOfReach && context.SimulatesIfTooLarge))
        {
            return planner.GiveUp<Row[]>(problem.Message);
        }
        catch (Nets.GeneratedLimitException problem) when (context == question.Context && (known is not null || context.SimulatesIfTooLarge))
        {
            return planner.GiveUp<Row[]>(problem.Message);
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
