using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Solving;
using PetriRel.Text;

namespace PetriRel.Hosting;

/// <summary>Runs one analysis through the planner, and reviews what comes back.</summary>
internal static class Analysis
{
    public static AnalysisResult Solve(AnalysisContext context, Question question)
    {
        context.ReportProgress("solving");
        foreach (string measure in question.Measures?.Where(measure => !context.Wants(measure)) ?? [])
        {
            context.Warn($"{measure} is left out, since the model does not say which markings are up.");
        }

        var asked = new AnalysisQuestion(context);
        var rows = Rows(asked)?.ToList();
        var (steps, budget) = (context.Root.Node.Steps(), context.Root.Budget);
        List<PlanStep> plan = steps.ConvertAll(entry => entry.Step);
        bool isOutOfTime = budget.IsOutOfTime || context.Warnings.Contains(Budget.TimeWarning);
        if (context.IsInner)
        {
            // The analysis that builds on this one decides what its work so far is worth.
            budget.Cancellation.ThrowIfCancellationRequested();
        }

        if (question.Method is { } method and not (NumericalMethod.MethodName or SimulationMethod.MethodName) && !isOutOfTime
            && !plan.Exists(step => step.Method == method && step.Outcome == PlanOutcome.Used))
        {
            throw Refusal.NotUsed(plan, method);
        }

        if (rows is null)
        {
            throw Refusal.NoValue(plan, question.Method, isOutOfTime);
        }

        if (steps.Where(entry => entry.FilledIn && entry.Step.Outcome == PlanOutcome.Used).Select(entry => entry.Method.Name).ToList() is [_, ..] others)
        {
            context.Warn($"The method {question.Method} does not give every value. The others come from {string.Join(", ", others)}.");
        }

        foreach (string name in context.IsInner ? [] : context.Run.Spaces.Queues())
        {
            context.Warn($"'{name}' can be enabled twice over, and runs one clock at a time. Say \"servers\": 1 to mean that, or give it more.");
        }

        string phrase = Phrase(asked, rows);
        bool met = RowReview.Review(rows, context);
        return new()
        {
            Name = question.Name,
            Solver = question.Solver.Declaration.Name,
            Method = phrase,
            Plan = plan,
            Rows = rows,
            Warnings = context.Warnings,
            MetTolerance = met,
            Title = question.Solver.Declaration.Title,
            Measures = MeasuresOf(question.Solver.Declaration, context),
        };
    }

    /// <summary>Adds a simulation's opinion to an answer.</summary>
    public static AnalysisResult Check(AnalysisContext context, AnalysisResult answer)
    {
        try
        {
            var paths = new AnalysisQuestion(context).Paths ?? throw new UnsolvableException("Its solver does not say how to simulate it.");
            answer = answer with { Checks = SecondOpinion.Compare(answer.Rows, context.Simulate(paths, context.Root, isCheck: true)) };
            if (answer.Rows.Where((_, index) => answer.Checks[index] is null).Select(row => row.Measure).Distinct().ToList() is [_, ..] missed)
            {
                context.Warn($"The simulation could not check every row of {string.Join(", ", missed)}.");
            }
        }
        catch (UnsolvableException problem)
        {
            context.Warn($"It is not checked. {problem.Message}");
        }
        catch (OperationCanceledException) when (context.Root.Budget.IsOutOfTime)
        {
            context.Warn("It is not checked. The time limit was reached.");
        }

        return answer with { Warnings = [.. answer.Warnings.Union(context.Warnings)] };
    }

    /// <summary>A solver that builds on another analysis has titles and units that depend on the measure taken from it.</summary>
    private static IReadOnlyList<MeasureDeclaration> MeasuresOf(SolverDeclaration solver, AnalysisContext context)
    {
        string? Given(string name, OptionKind kind) =>
            solver.Options.Any(option => option.Name == name && option.Kind == kind) && context.Options.Has(name) ? context.Options.Text(name) : null;
        if ((Given("of", OptionKind.Analysis), Given("measure", OptionKind.Text)) is not ({ } analysis, { } name))
        {
            return solver.Measures;
        }

        var inner = context.DeclarationOf(analysis).Measures.FirstOrDefault(measure => measure.Name == name);
        var at = solver.Options.Any(option => option is { Name: "at", Kind: OptionKind.Coordinates }) ? context.Options.Coordinates("at") : [];
        string words = Titles.Of(inner, new(name, default, at), context.Run.Document.Net.TimeUnit);
        return [.. solver.Measures.Select(measure => measure with
        {
            Title = measure.Title?.Replace("{measure}", char.ToLowerInvariant(words[0]) + words[1..], StringComparison.Ordinal),
            Unit = measure.Unit == MeasureUnit.Inherited ? inner?.Unit ?? MeasureUnit.Number : measure.Unit,
        })];
    }

    /// <summary>Null if no method gives any.</summary>
    private static Row[]? Rows(AnalysisQuestion question)
    {
        var context = question.Context;
        try
        {
            context.Cancellation.ThrowIfCancellationRequested();
            if (context.Solver.Call(solver => solver.Objection(context)) is { } objection)
            {
                throw new UnsolvableException(objection);
            }

            // A row is good enough once a simulation could not do better.
            Tolerance simulated = new(Math.Max(Policy.LeastSimulatedError, context.SimulationTolerance));
            return context.Root.Plan(question).Run<Row>((source, known) => source(known), (_, row) => simulated.Shortfall(row.Estimate), null);
        }
        catch (OperationCanceledException) when (context.Root.Budget.IsOutOfTime)
        {
            return null;
        }
    }

    /// <summary>The methods that the rows come from.</summary>
    private static string Phrase(AnalysisQuestion question, List<Row> rows)
    {
        HashSet<Row> left = new(rows.Where(row => row.Estimate.HasValue), ReferenceEqualityComparer.Instance);
        List<string> phrases = [];
        foreach (var (solution, by) in question.Solutions)
        {
            int before = left.Count;
            left.ExceptWith(solution.Rows);
            string[] words = [.. new[] { by.Node.Method!.Title, solution.Method }.Where(own => own.Length > 0)];
            phrases.AddRange(left.Count < before || (before == 0 && phrases.Count == 0) ? [string.Join(", ", words)] : []);
        }

        string simulation = question.Context.Root.Node.Child(SolverCatalog.Simulation).Steps()
            .Where(entry => entry.Step.Outcome == PlanOutcome.Used).Select(entry => entry.Method.Title)
            .Aggregate(SimulationMethod.Phrase, (all, title) => $"{all}, {title}");
        return phrases.Count == 0 ? simulation
            : string.Join("; ", left.Count == 0 ? phrases : [.. phrases, $"{simulation} where that fell short"]);
    }
}
