using PetriRel.Kernels;
using PetriRel.Nets;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Parts;
using PetriRel.Simulation;
using PetriRel.Solving;

namespace PetriRel.Hosting;

/// <summary>The host's side of the contract, for one analysis.</summary>
internal sealed class AnalysisContext(ModelRun run, Question question, Budget budget) : SolverContext
{
    private List<string> warnings = [.. run.Document.Warnings];
    private Planner? solverPlanner;

    /// <summary>Whether another analysis has asked for this one.</summary>
    public bool IsInner { get; init; }

    public ModelRun Run => run;

    public LoadedSolver Solver => question.Solver;

    /// <inheritdoc cref="Question.Method"/>
    public string? Method => question.Method;

    public bool MaySimulate => Method is null or SimulationMethod.MethodName;

    /// <summary>The warnings so far.</summary>
    public IReadOnlyList<string> Warnings => [.. warnings];

    /// <summary>The planner of the whole analysis.</summary>
    public Planner Root => field ??= new(run.Settings.Solvers.MethodsOf(Solver), budget, Method == NumericalMethod.MethodName ? null : Method, ReportProgress);

    public override Planner Planner => solverPlanner ?? Root;

    public override SolverOptions Options => question.Options;

    public override double Tolerance => question.Tolerance ?? CommonOptions.DefaultTolerance;

    public override double SimulationTolerance => question.Tolerance ?? CommonOptions.DefaultSimulationTolerance;

    public override bool HasUp => run.Net.Up is not null;

    public override IReadOnlyDictionary<string, double> Parameters => run.Net.Parameters;

    public override IReadOnlyList<string> RewardNames => run.Net.RewardNames;

    public override IReadOnlyList<string> PlaceNames => run.Net.PlacePaths;

    public override IReadOnlyList<string> TransitionNames => run.Net.TransitionPaths;

    public override int MaxStates => run.Settings.MaxStates;

    public override int Seed => run.Settings.Seed;

    public override CancellationToken Cancellation => (solverPlanner?.Budget ?? budget).Cancellation;

    public override Reachability.StateSpace StateSpace => run.Spaces.Whole(Cancellation);

    public override Reachability.StateSpace StateSpaceToDepth(int depth) => run.Spaces.ToDepth(depth, Cancellation);

    public override bool Wants(string measure) =>
        (!Declared(measure).NeedsUp || HasUp) && (question.Measures?.Contains(measure) ?? !Declared(measure).OnRequest);

    public override Tolerance ToleranceOf(string measure) => new(Tolerance, Declared(measure).HeldRelatively);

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
        var rows = MaySimulate ? Simulate(paths, Planner.Budget) : throw OutOfReachException.NoMethod();
        Root.Node.Child(SolverCatalog.Simulation).Record(PlanNode.Status.Met, "The solver asked for it.");
        return new(SimulationMethod.Phrase, rows);
    }

    public override SolverDeclaration DeclarationOf(string analysis) =>
        run.Settings.Solvers.Find(run.Analysis(analysis).Solver.Text)?.Declaration
            ?? throw new InputException($"The solver of the analysis '{analysis}' is not loaded.");

    public override Solution SolveAnalysis(
        string analysis,
        IReadOnlyDictionary<string, double>? parameters = null,
        IReadOnlyList<string>? measures = null,
        double? tolerance = null,
        Action<string>? warn = null)
    {
        var (varied, other) = run.Vary(analysis, parameters);
        other = other with { Measures = measures ?? other.Measures, Tolerance = tolerance ?? other.Tolerance };
        other = Method == NumericalMethod.MethodName && other.Method is null ? other with { Method = Method } : other;
        var inner = new AnalysisContext(varied, other, Planner.Budget) { IsInner = true };
        var answer = Analysis.Solve(inner, other);
        Planner.Node.Adopt(inner.Root.Node);
        foreach (string warning in answer.Warnings)
        {
            warn?.Invoke(warning);
        }

        return new(answer.Method, answer.Rows);
    }

    /// <summary>The same analysis, with the same warnings, of a net that stands for this one.</summary>
    public AnalysisContext On(ModelRun other) => new(other, question, budget) { IsInner = IsInner, warnings = warnings };

    public List<Mistake> FindMistakes() => Solver.Call(solver => solver.FindMistakes(this).ToList());

    /// <summary>Lets the solver answer, with a planner of its own. Rows that were not asked for are dropped.</summary>
    public Solution? RunSolver(Planner planner, IndependentParts? parts)
    {
        solverPlanner = planner;
        try
        {
            return Solver.Call(
                solver => (parts is null ? solver.Solve(this) : solver.SolveByParts(this, parts)) is { Method: not null, Rows: not null } solution
                    ? solution with { Rows = [.. solution.Rows.Where(row => Wants(row.Measure))] }
                    : parts is null ? throw Solver.Fault("It gave no solution.") : null);
        }
        finally
        {
            solverPlanner = null;
        }
    }

    /// <exception cref="UnsolvableException">The paths give no value with an error.</exception>
    public List<Row> Simulate(PathQuestion paths, Budget within, bool isCheck = false)
    {
        var wanted = Solver.Declaration.Measures.Where(measure => Wants(measure.Name)).ToDictionary(measure => measure.Name, measure => measure.HeldRelatively);
        var simulator = new Simulator(
            run.Net, wanted, SimulationTolerance, Seed, within, Warn, done => ReportProgress("simulating", done))
        {
            IsCheck = isCheck,
        };
        var rows = Solver.Call(_ => paths.Answer(simulator).Where(row => Wants(row.Measure)).ToList());
        return isCheck || (rows.Count == 0 && !within.IsOutOfTime) || rows.Exists(row => row.Estimate.HasValue)
            ? rows
            : throw new UnsolvableException($"The simulation gives no value with an error. {string.Join(" ", warnings)}".TrimEnd());
    }

    private MeasureDeclaration Declared(string measure) =>
        Solver.Declaration.Measures.FirstOrDefault(declared => declared.Name == measure) ?? throw Solver.Fault($"It does not declare the measure '{measure}'.");
}
