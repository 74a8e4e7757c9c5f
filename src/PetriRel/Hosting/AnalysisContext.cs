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

    public bool MustSimulate => Method is SimulationMethod.MethodName or SplittingMethod.MethodName;

    public bool MaySimulate => Method is null || MustSimulate;

    /// <summary>Whether a graph that is out of reach is given up early, since a simulation can follow.</summary>
    public bool SimulatesIfTooLarge => Method is null && Solver.Simulates;

    /// <summary>The run of the user's own net, which is the one to simulate.</summary>
    private ModelRun Original { get => field ?? run; init; }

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

    public override Reachability.StateSpace StateSpace => run.Spaces.Whole(SimulatesIfTooLarge ? Reach : null, Cancellation);

    public override Reachability.StateSpace StateSpaceToDepth(int depth) => run.Spaces.ToDepth(depth, Cancellation);

    public override Parts.Importance? ImportanceAt(double? time) => HasUp && run.Net is { HasBasicComponents: true, Up.ReadsDeadlock: false } net
        ? new(net, new(net, new(net), Tolerance / 100, Planner), time, Cancellation)
        : null;

    public override bool Wants(string measure) =>
        (!Declared(measure).NeedsUp || HasUp) && (question.Measures?.Contains(measure) ?? !Declared(measure).OnRequest);

    public override Tolerance ToleranceOf(string measure) => ToleranceOf(measure, Tolerance);

    public Tolerance ToleranceOf(string measure, double tolerance) =>
        new(Declared(measure).HeldToSquareRoot ? Math.Sqrt(tolerance) : tolerance, Declared(measure).HeldRelatively);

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
        var node = MaySimulate ? Root.Node.Child(SolverCatalog.Simulation) : throw OutOfReachException.NoMethod();
        var rows = Simulate(paths, new Planner(run.Settings.Solvers.MethodsOf(Solver), Planner.Budget, Method, ReportProgress, node));
        node.Record(PlanNode.Status.Met, "The solver asked for it.");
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
    public AnalysisContext On(ModelRun other) => new(other, question, budget) { IsInner = IsInner, warnings = warnings, Original = Original };

    private GraphReach Reach => new(run.Net, run.Settings.MaxStates, Solver.Solver.EndsAtFirstFailure);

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
    public List<Row> Simulate(PathQuestion paths, Planner planner, bool isCheck = false)
    {
        // A second opinion takes less care than an answer, and other random numbers.
        var measures = Solver.Declaration.Measures.Where(measure => Wants(measure.Name)).ToList();
        double tolerance = isCheck ? Math.Max(CommonOptions.DefaultSimulationTolerance, SimulationTolerance) : SimulationTolerance;
        double usual = Policy.SimulatedWork * Math.Clamp(CommonOptions.DefaultSimulationTolerance / tolerance, 1, 10);
        Simulator simulator = new(
            !isCheck && measures.TrueForAll(measure => measure.ReadsOnlyUp) ? Original.CompiledCone : Original.Compiled,
            measures.ToDictionary(measure => measure.Name, measure => measure.HeldRelatively && !isCheck),
            tolerance,
            (run.Settings.MaxFirings ?? usual) / (isCheck ? 4 : 1),
            planner.Budget,
            Warn,
            done => ReportProgress("simulating", done))
        {
            Seed = (2L * Seed) + (isCheck ? 1 : 0),
            IsCheck = isCheck,
            Store = IsInner ? null : run.Settings.Blocks,
            Name = question.Name,
        };
        var rows = Solver.Call(_ => SimulationMethod.Rows(paths, simulator, planner)).FindAll(row => Wants(row.Measure));
        rows = !planner.Node.Steps().Exists(entry => entry.Step.Outcome == PlanOutcome.Used) ? rows
            : [.. rows.OrderBy(row => measures.FindIndex(measure => measure.Name == row.Measure)).ThenBy(row => row.At is [{ Number: { } at }] ? at : 0)];
        return isCheck || (rows.Count == 0 && !planner.Budget.IsOutOfTime) || rows.Exists(row => row.Estimate.HasValue)
            ? rows
            : throw new UnsolvableException($"The simulation gives no value with an error. {string.Join(" ", warnings)}".TrimEnd());
    }

    private MeasureDeclaration Declared(string measure) =>
        Solver.Declaration.Measures.FirstOrDefault(declared => declared.Name == measure) ?? throw Solver.Fault($"It does not declare the measure '{measure}'.");
}
