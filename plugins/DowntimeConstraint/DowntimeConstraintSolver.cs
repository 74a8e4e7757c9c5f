using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Simulation;
using PetriRel.Solving;

namespace PetriRel.Plugins.DowntimeConstraint;

/// <summary>
/// Will the work be done before the down time runs out? Bobbio and Telek, "Evaluation of the completion time and catastrophic failure time
/// of a two state system".
/// </summary>
public sealed class DowntimeConstraintSolver : Solver
{
    private const string Exact = "exact", Inversion = JagermanRace.Plain, ShiftedInversion = JagermanRace.Shifted, Phases = ErlangRace.MethodName;
    private const int DefaultOrder = 10;

    /// <inheritdoc/>
    public override SolverDeclaration Declaration { get; } = new(
        "downtime-constraint",
        "The race between completing some work and running out of the down time allowed.",
        [
            new("work", OptionKind.Number, "The up time that completes the task.") { Range = NumberRange.NonNegative },
            Policy("workPolicy", "resume adds up the up periods; restart needs one that is long enough."),
            new("limit", OptionKind.Number, "The down time that fails the task.") { Range = NumberRange.NonNegative },
            Policy("downtimePolicy", "resume adds up the down periods; restart fails only on one that is long enough."),
            new("times", OptionKind.Numbers, "The times at which the cdfs are wanted.") { Range = NumberRange.NonNegative },
            new("method", OptionKind.Choice, "exact, or one of Bobbio and Telek's approximations, whose error is its distance from the exact answer.")
            {
                Choices = [Exact, Inversion, ShiftedInversion, Phases],
                Default = Exact,
            },
            new("order", OptionKind.WholeNumber, $"The order of an approximation; {DefaultOrder} if left out.") { Range = new(1, 500) },
        ],
        [
            new("completion-cdf", "The chance that the task is completed by time t.", "t")
            {
                Title = "Chance of completion by {t}",
                Unit = MeasureUnit.Probability,
                IsHeadline = true,
                NeedsUp = true,
            },
            new("failure-cdf", "The chance that the task has failed by time t.", "t")
            {
                Title = "Chance of failure by {t}",
                Unit = MeasureUnit.Probability,
                IsHeadline = true,
                NeedsUp = true,
            },
            new("completion-probability", "The chance that completion comes first.")
            {
                Title = "Chance of completing within the limit",
                Unit = MeasureUnit.Probability,
                IsHeadline = true,
                NeedsUp = true,
            },
            new("failure-probability", "The chance that failure comes first.")
            {
                Title = "Chance of running into the limit",
                Unit = MeasureUnit.Probability,
                IsHeadline = true,
                NeedsUp = true,
            },
            new("completion-mean", "The mean time of completion, given that it comes first.")
            {
                Title = "Mean time to completion, if it comes first",
                Unit = MeasureUnit.Time,
                IsHeadline = true,
                NeedsUp = true,
            },
            new("failure-mean", "The mean time of failure, given that it comes first.")
            {
                Title = "Mean time to failure, if it comes first",
                Unit = MeasureUnit.Time,
                IsHeadline = true,
                NeedsUp = true,
            },
        ])
    {
        Title = "Work against a down-time limit",
    };

    /// <inheritdoc/>
    public override IEnumerable<Mistake> FindMistakes(SolverContext context)
    {
        if (Side.In(context.Options).Length == 0)
        {
            yield return context.MistakeIn("work", "Give \"work\", \"limit\" or both.");
        }

        if (context.Options.Has("order") && context.Options.Text("method") == Exact)
        {
            yield return context.MistakeIn("order", $"\"order\" belongs to an approximation. Give \"method\" as {Inversion}, {ShiftedInversion} or {Phases}.");
        }
    }

    /// <inheritdoc/>
    public override IReadOnlyList<Type> Questions { get; } = [typeof(RaceQuestion)];

    /// <inheritdoc/>
    public override IReadOnlyList<Method> Methods { get; } = [new ExactRace(), new JagermanRace(false), new JagermanRace(true), new ErlangRace()];

    /// <inheritdoc/>
    public override Solution Solve(SolverContext context)
    {
        var (sides, times, method) = (Side.In(context.Options), context.Options.Numbers("times"), context.Options.Text("method"));
        int order = context.Options.Has("order") ? context.Options.WholeNumber("order") : DefaultOrder;
        var explored = context.Explore(times.Count > 0 && sides.Any(side => context.Wants($"{side.Name}-cdf")) ? times[^1] : null);
        var race = context.Planner.Plan(new RaceQuestion(explored.Space.Process, explored.Space.Up(), sides, order, context.Tolerance)).First()
            ?? throw new OutOfReachException("No numerical method applies to this net.");
        var answer = new SolutionBuilder(context) { Explored = explored, IsApproximation = method != Exact };
        foreach (var side in race)
        {
            answer.AddCdf($"{side.Name}-cdf", side.Cdf, times);
        }

        foreach (var side in answer.Allows([.. sides.SelectMany(side => new[] { $"{side.Name}-probability", $"{side.Name}-mean" })]) ? race : [])
        {
            answer.Add($"{side.Name}-probability", side.Probability);
            if (context.Wants($"{side.Name}-mean") && NeverWins(side, context))
            {
                context.Warn($"{side.Name}-mean is left out, because {side.Name} never comes first.");
                continue;
            }

            answer.Add($"{side.Name}-mean", side.Mean);
        }

        var solution = answer.Build();
        return method == Exact ? solution : solution with { Method = $"an approximation of order {order}: {solution.Method}" };
    }

    /// <inheritdoc/>
    public override PathQuestion ReadOffPaths(SolverContext context)
    {
        var sides = Side.In(context.Options);
        return PathQuestion.All([.. sides.Select(side => new RandomTime(path => TimeOf(side, sides, path))
        {
            Times = context.Options.Numbers("times"),
            Cdf = $"{side.Name}-cdf",
            Probability = $"{side.Name}-probability",
            FiniteMean = $"{side.Name}-mean",
        })]);
    }

    private static OptionDeclaration Policy(string name, string summary) =>
        new(name, OptionKind.Choice, summary) { Choices = ["resume", "restart"], Default = "resume" };

    private static bool NeverWins(SideMeasures side, SolverContext context)
    {
        try
        {
            return side.NeverWins();
        }
        catch (Exception problem) when (problem is OutOfReachException || (problem is OperationCanceledException && context.Planner.Budget.IsOutOfTime))
        {
            return false;
        }
    }

    private static double TimeOf(Side wanted, Side[] sides, SamplePath path)
    {
        if (sides[0] is { IsUp: true, Amount.Mean: 0 })
        {
            return wanted.IsUp ? 0 : double.PositiveInfinity;
        }

        Span<double> left = [sides[0].Amount.Mean, sides[^1].Amount.Mean];
        do
        {
            for (int index = 0; index < sides.Length; index++)
            {
                bool counts = sides[index].IsUp == path.IsUp;
                if (counts && SamplePath.IsAtOrBefore(path.Start + left[index], path.End))
                {
                    return sides[index].IsUp == wanted.IsUp ? path.Start + left[index] : double.PositiveInfinity;
                }

                left[index] = counts ? left[index] - path.Duration : sides[index].Resumes ? left[index] : sides[index].Amount.Mean;
            }
        }
        while ((wanted.IsUp ? path.MayBeUp : path.MayBeDown) && path.Advance());
        return double.PositiveInfinity;
    }
}
