using PetriRel.Simulation;
using PetriRel.Solving;

namespace PetriRel.Hosting;

/// <summary>The host's side of the contract, for one analysis.</summary>
internal sealed class AnalysisContext(ModelRun run, Question question) : SolverContext
{
    private readonly List<string> warnings = [.. run.Document.Warnings];

    public override SolverOptions Options => question.Options;

    public override double Tolerance => question.Tolerance ?? CommonOptions.DefaultTolerance;

    public override double SimulationTolerance => question.Tolerance ?? CommonOptions.DefaultSimulationTolerance;

    public override bool HasUp => run.Net.Up is not null;

    public override IReadOnlyDictionary<string, double> Parameters => run.Net.Parameters;

    public override IReadOnlyList<string> RewardNames => run.Net.RewardNames;

    public override IReadOnlyList<string> PlaceNames => run.Net.PlaceNames;

    public override IReadOnlyList<string> TransitionNames => run.Net.TransitionNames;

    public override int MaxStates => run.Settings.MaxStates;

    public override int Seed => run.Settings.Seed;

    public override CancellationToken Cancellation => run.Cancellation;

    public override Reachability.StateSpace StateSpace => run.Spaces.Whole;

    public override Reachability.StateSpace StateSpaceToDepth(int depth) => run.Spaces.ToDepth(depth);

    public override bool Wants(string measure) =>
        question.Solver.Declaration.Measures.FirstOrDefault(declared => declared.Name == measure) is { } found
            ? (HasUp || !found.NeedsUp) && question.Measures?.Contains(measure) != false
            : throw question.Solver.Fault($"It does not declare the measure '{measure}'.");

    public override void Warn(string message)
    {
        lock (warnings)
        {
            if (!warnings.Contains(message))
            {
                warnings.Add(message);
            }
        }
    }

    public override void ReportProgress(string activity, double? fraction = null) => run.Settings.Progress?.Report(new(question.Name, activity, fraction));

    public override Mistake MistakeIn(string optionName, string message) => question.MistakeIn(optionName, message);

    public override Solution Simulate(PathQuestion paths)
    {
        var rows = paths.Answer(new(run.Net, this, question.Solver.Declaration, IsCheck: false));
        return rows.Count == 0 || rows.Any(row => Wants(row.Measure) && double.IsFinite(row.Estimate.Error))
            ? new("discrete-event simulation", rows)
            : throw new UnsolvableException($"Only a simulation applies, and it gives no value with an error. {string.Join(" ", warnings)}".TrimEnd());
    }

    public override SolverDeclaration DeclarationOf(string analysis) =>
        run.Settings.Solvers.Find(run.Analysis(analysis).Solver.Text)?.Declaration ?? throw new InputException($"The solver of the analysis '{analysis}' is not loaded.");

    public override Solution SolveAnalysis(
        string analysis,
        IReadOnlyDictionary<string, double>? parameters = null,
        IReadOnlyList<string>? measures = null,
        double? tolerance = null,
        Action<string>? warn = null)
    {
        var (varied, other) = run.Vary(analysis, parameters);
        var answer = new AnalysisContext(varied, other with { Measures = measures ?? other.Measures, Tolerance = tolerance ?? other.Tolerance }).Solve();
        foreach (string warning in answer.Warnings)
        {
            warn?.Invoke(warning);
        }

        return new(answer.Method, answer.Rows);
    }

    public List<Mistake> FindMistakes() => question.Solver.Call(solver => solver.FindMistakes(this).ToList());

    /// <summary>Adds a simulation's opinion to an answer.</summary>
    public AnalysisResult Check(AnalysisResult answer)
    {
        try
        {
            var simulated = question.Solver.Call(solver => solver.ReadOffPaths(this)?.Answer(new(run.Net, this, question.Solver.Declaration, IsCheck: true)))
                ?? throw new UnsolvableException("Its solver does not say how to simulate it.");
            answer = answer with { Checks = SecondOpinion.Compare(answer.Rows, simulated) };
            if (answer.Rows.Where((_, index) => answer.Checks[index] is null).Select(row => row.Measure).Distinct().ToList() is [_, ..] missed)
            {
                Warn($"The simulation could not check every row of {string.Join(", ", missed)}.");
            }
        }
        catch (UnsolvableException problem)
        {
            Warn($"It is not checked. {problem.Message}");
        }

        return answer with { Warnings = [.. answer.Warnings.Union(warnings)] };
    }

    public AnalysisResult Solve()
    {
        Cancellation.ThrowIfCancellationRequested();
        ReportProgress("solving");
        if (question.Solver.Call(solver => solver.Objection(this)) is { } objection)
        {
            throw new UnsolvableException(objection);
        }

        var declaration = question.Solver.Declaration;
        foreach (string measure in question.Measures?.Where(measure => !Wants(measure)) ?? [])
        {
            Warn($"{measure} is left out, since the model does not say which markings are up.");
        }

        var (method, rows) = question.Solver.Call(solver => solver.Solve(this) is { Method: not null, Rows: not null } solution
            ? (solution.Method, solution.Rows.Where(row => Wants(row.Measure)).ToList())
            : throw question.Solver.Fault("It gave no solution."));
        bool met = RowReview.Review(rows, declaration, this);
        return new() { Name = question.Name, Solver = declaration.Name, Method = method, Rows = rows, Warnings = [.. warnings], MetTolerance = met, Measures = declaration.Measures };
    }
}
