using System.Collections.Concurrent;
using PetriRel.Formats.Json;
using PetriRel.Nets;
using PetriRel.Numerics.Planning;
using PetriRel.Simulation.Engine;

namespace PetriRel.Hosting;

/// <summary>A checked model under one set of parameter values, and what its analyses share.</summary>
internal sealed class ModelRun(ModelDocument document, Net net, SolveSettings settings, CancellationToken cancellation, StateSpaces? origin = null)
{
    private readonly ConcurrentDictionary<bool, (ModelRun?, IReadOnlyList<string>)> counted = [];
    private IReadOnlyDictionary<string, double> overrides = new Dictionary<string, double>();

    public ModelDocument Document => document;

    public Net Net => net;

    public SolveSettings Settings => settings;

    public StateSpaces Spaces { get; } = new(net, settings, origin);

    public CompiledNet Compiled => field ??= new(net);

    /// <summary>The same, in which the transitions that cannot affect which markings are up never fire. They keep their numbers.</summary>
    public CompiledNet CompiledCone => field ??= net.Flat is { Up: { } up } flat && ConeOfInfluence.Of(flat, up) is { } cone
        && cone.Transitions.ToDictionary(own => own.Name.Text) is var kept
        ? new(flat.Derived(cone with
        {
            Transitions = [.. flat.Definition.Transitions.Select(own => kept.GetValueOrDefault(own.Name.Text) ?? own with { Guard = new("false") })],
        }))
        : Compiled;

    public AnalysisDefinition Analysis(string name) =>
        document.Analyses.FirstOrDefault(analysis => analysis.Name.Text == name) ?? throw new InputException($"There is no analysis '{name}'.");

    /// <summary>Evaluates another analysis for a solver that builds on it, with some parameters replaced. That work reports no progress of its own.</summary>
    public (ModelRun Run, Question Question) Vary(string analysis, IReadOnlyDictionary<string, double>? parameters)
    {
        var merged = new Dictionary<string, double>(overrides);
        foreach (var (name, value) in parameters ?? overrides)
        {
            merged[name] = value;
        }

        List<Mistake> mistakes = [];
        var varied = Net.Compile(document.Net, merged, mistakes, out var scope);
        var question = Question.Read(Analysis(analysis), document, scope, settings.Solvers, mistakes);
        if (varied is not null && question is not null)
        {
            var run = parameters is { Count: > 0 }
                ? new ModelRun(document, varied, settings with { Progress = null }, cancellation, Spaces) { overrides = merged }
                : this;
            mistakes.AddRange(run.FindMistakes(question));
            if (mistakes.Count == 0)
            {
                return (run, question);
            }
        }

        string values = string.Join(", ", merged.Select(pair => FormattableString.Invariant($"{pair.Key} = {pair.Value}")));
        throw new InputException([.. mistakes.Select(mistake => merged.Count == 0 ? mistake : mistake with { Message = $"With {values}: {mistake.Message}" })]);
    }

    /// <summary>The same run of a net that stands for this one.</summary>
    public ModelRun On(NetDefinition other) => new(document, net.Derived(other), settings, cancellation) { overrides = overrides };

    /// <summary>The run of the net that counts like copies, if any can be counted, and why others cannot. The analyses share its graph.</summary>
    public (ModelRun? Run, IReadOnlyList<string> Obstacles) Counted(bool onlyCoupled) => counted.GetOrAdd(onlyCoupled, _ =>
    {
        var (definition, obstacles) = net.Symmetry(onlyCoupled);
        return (definition is null ? null : On(definition), obstacles);
    });

    public List<Mistake> FindMistakes(Question question) => new AnalysisContext(this, question, new(cancellation, settings.MaxStates)).FindMistakes();

    /// <summary>Answers every question that can be answered before it reports those that cannot.</summary>
    public Results Solve(IReadOnlyList<Question> questions, Budget budget)
    {
        List<AnalysisResult> answers = [];
        List<(string Analysis, UnsolvableException Problem)> failures = [];
        foreach (var (index, question) in questions.Index())
        {
            try
            {
                // Most analyses need far less than an equal share of the time, so each may take over half of what is left.
                int left = questions.Count - index;
                var share = budget.Share((left + 1.0) / (2 * left));
                var answer = Hosting.Analysis.Solve(new(this, question, share.Share(settings.Check ? 0.5 : 1)), question);
                answers.Add(settings.Explain ? answer : answer with { Plan = [] });
                answers[^1] = settings.Check ? Hosting.Analysis.Check(new(this, question, share), answers[^1]) : answers[^1];
            }
            catch (OperationCanceledException) when (cancellation.IsCancellationRequested && answers.Count > 0)
            {
                throw new PartlyCancelledException(ResultsOf(answers), cancellation);
            }
            catch (UnsolvableException problem) when (questions.Count > 1)
            {
                failures.Add((question.Name, problem));
            }
        }

        List<string> reasons = [.. failures.GroupBy(failure => failure.Problem.Message, failure => failure.Analysis)
            .Select(same => $"{string.Join(", ", same)}: {same.Key}")];
        if (answers.Count == 0)
        {
            throw new UnsolvableException(string.Join(Environment.NewLine, reasons));
        }

        reasons.AddRange(answers.Select(SecondOpinion.Disagreement).OfType<string>());
        if (settings.Strict)
        {
            reasons.AddRange(
                answers.Where(answer => !answer.MetTolerance).Select(answer => $"{answer.Name}: The tolerance is missed, which a strict run does not allow."));
        }

        var results = ResultsOf(answers);
        return reasons.Count == 0 ? results : throw new PartlySolvedException(string.Join(Environment.NewLine, reasons), results);
    }

    private Results ResultsOf(List<AnalysisResult> answers) =>
        new() { Model = document.Net.Name, TimeUnit = document.Net.TimeUnit, StateSpace = Spaces.Summary(), Analyses = answers };
}
