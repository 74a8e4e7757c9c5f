using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Parts;
using PetriRel.Planning;
using PetriRel.Reachability;
using PetriRel.Simulation;
using PetriRel.Solving;

namespace PetriRel.Plugins.Availability;

/// <summary>How available is the system in the long run, and how often does it fail?</summary>
public sealed class SteadyStateSolver : Solver
{
    /// <inheritdoc/>
    public override SolverDeclaration Declaration { get; } = new(
        "steady-state",
        "Availability, failure frequency, rewards and throughputs in the long run.",
        [],
        [
            new("availability", "The fraction of time that the net is up.")
            {
                Title = "Availability",
                Unit = MeasureUnit.Probability,
                IsHeadline = true,
                NeedsUp = true,
                ReadsOnlyUp = true,
            },
            new("unavailability", "The fraction of time that it is down.")
            {
                Title = "Unavailability",
                Unit = MeasureUnit.Probability,
                IsHeadline = true,
                NeedsUp = true,
                ReadsOnlyUp = true,
                HeldRelatively = true,
            },
            new("mut", "The mean length of an up period.")
            {
                Title = "Mean up time",
                Unit = MeasureUnit.Time,
                IsHeadline = true,
                NeedsUp = true,
                ReadsOnlyUp = true,
                HeldRelatively = true,
            },
            new("mdt", "The mean length of a down period.")
            {
                Title = "Mean down time",
                Unit = MeasureUnit.Time,
                IsHeadline = true,
                NeedsUp = true,
                ReadsOnlyUp = true,
                HeldRelatively = true,
            },
            new("failure-frequency", "How often per unit of time it goes from up to down.")
            {
                Title = "Failure frequency",
                Unit = MeasureUnit.Frequency,
                IsHeadline = true,
                NeedsUp = true,
                ReadsOnlyUp = true,
                HeldRelatively = true,
            },
            new("reward", "The mean rate of each reward, with its impulses.", "reward") { Title = "Mean rate of {reward}", IsHeadline = true },
            new("throughput", "How often per unit of time each transition fires.", "transition")
            {
                Title = "Throughput of {transition}",
                Unit = MeasureUnit.Frequency,
                HeldRelatively = true,
            },
            new("tokens", "The mean number of tokens in each place.", "place") { Title = "Mean tokens in {place}" },
            new("probability", "The fraction of time in each marking.", "marking")
            {
                Title = "Share of time in {marking}",
                Unit = MeasureUnit.Probability,
                OnRequest = true,
                ReadsMarkings = true,
            },
        ])
    {
        Title = "The long run",
    };

    /// <inheritdoc/>
    public override IReadOnlyList<Type> Questions { get; } = [typeof(LongRunQuestion)];

    /// <inheritdoc/>
    public override Solution Solve(SolverContext context)
    {
        var space = context.Explore().Space;

        // A ratio has the errors of both its parts.
        double tolerance = context.Tolerance / (context.Wants("mut") || context.Wants("mdt") ? 2.5 : 1.25);
        var rows = context.Planner.Plan(new LongRunQuestion(space.Process, tolerance))
            .Best(longRun => new LongRunRows(context, space, longRun).All(), context.Shortfall);
        return new SolutionBuilder(context).AddRange(rows ?? throw new OutOfReachException("No numerical method gave a steady state.")).Build();
    }

    /// <inheritdoc/>
    public override Solution SolveByParts(SolverContext context, IndependentParts parts)
    {
        var (answer, means) = (new SolutionBuilder(context), new Dictionary<Observable, Estimate>());
        Estimate Mean(ObservableKind kind, int index = 0) => means.TryGetValue(new(kind, index), out var known)
            ? known
            : means[new(kind, index)] = answer.Find(() => parts.LongRun(new(kind, index)));
        if (context.HasUp && Declaration.Measures.Any(measure => measure.NeedsUp && context.Wants(measure.Name)))
        {
            answer.AddRange(LongRunRows.OfPeriods(context, Mean(ObservableKind.Up), Mean(ObservableKind.Down), () => Mean(ObservableKind.Failures)));
        }

        (string Measure, string Key, IReadOnlyList<string> Names, ObservableKind Kind)[] lists =
        [
            ("reward", "reward", context.RewardNames, ObservableKind.Reward),
            ("throughput", "transition", context.TransitionNames, ObservableKind.Firings),
            ("tokens", "place", context.PlaceNames, ObservableKind.Tokens),
        ];
        foreach (var (measure, key, names, kind) in lists)
        {
            names.Index().ToList().ForEach(name => answer.Add(measure, () => Mean(kind, name.Index), new Coordinate(key, name.Item)));
        }

        return answer.Build();
    }

    /// <inheritdoc/>
    public override PathQuestion ReadOffPaths(SolverContext context) => new LongRunMeasures(averages =>
    [
        .. context.HasUp ? LongRunRows.OfPeriods(context, averages.Up, averages.Down, () => averages.Failures) : [],
        .. context.RewardNames.Select((name, index) => new Row("reward", averages.Reward(index), new Coordinate("reward", name))),
        .. context.TransitionNames.Select((name, index) => new Row("throughput", averages.Throughput(index), new Coordinate("transition", name))),
        .. context.PlaceNames.Select((name, index) => new Row("tokens", averages.Tokens(index), new Coordinate("place", name))),
    ]);
}
