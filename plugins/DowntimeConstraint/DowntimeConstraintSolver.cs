using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;
using PetriRel.Simulation;
using PetriRel.Solving;

namespace PetriRel.Plugins.DowntimeConstraint;

/// <summary>
/// Will the work be done before the down time runs out? Bobbio and Telek, "Evaluation of the completion time and catastrophic failure time
/// of a two state system".
/// </summary>
public sealed class DowntimeConstraintSolver : Solver
{
    private const string Exact = "exact", Inversion = "jagerman", ShiftedInversion = "jagerman-shifted", Phases = "erlang";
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
            new("completion-cdf", "The chance that the task is completed by time t.", "t") { NeedsUp = true },
            new("failure-cdf", "The chance that the task has failed by time t.", "t") { NeedsUp = true },
            new("completion-probability", "The chance that completion comes first.") { NeedsUp = true },
            new("failure-probability", "The chance that failure comes first.") { NeedsUp = true },
            new("completion-mean", "The mean time of completion, given that it comes first.") { NeedsUp = true },
            new("failure-mean", "The mean time of failure, given that it comes first.") { NeedsUp = true },
        ]);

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
    public override Solution Solve(SolverContext context)
    {
        var (sides, times, method) = (Side.In(context.Options), context.Options.Numbers("times"), context.Options.Text("method"));
        int order = context.Options.Has("order") ? context.Options.WholeNumber("order") : DefaultOrder;
        var explored = Explored.For(context, times.Count > 0 && sides.Any(side => context.Wants($"{side.Name}-cdf")) ? times[^1] : null);
        Outcome[]? OutcomesOf(Side[] race) => Outcome.Of(explored.Space.Process, explored.Space.Up(), race, context.Tolerance, context.Cancellation);

        var exact = OutcomesOf(sides);
        var shown = method != Phases ? exact : OutcomesOf([.. sides.Select(side => side.Amount.Mean == 0 ? side : side with { Amount = new Gamma(order, order / side.Amount.Mean) })]);
        if (exact is null || shown is null)
        {
            return method == Exact ? context.Simulate(ReadOffPaths(context)) : throw new UnsolvableException($"This net can only be simulated, so the method {method} does not apply to it.");
        }

        // An approximation is as far from the exact answer as it is, and no simulation should take its place.
        var answer = new Answer(context) { Missed = explored.Missed, IsApproximation = method != Exact };
        foreach (var (outcome, approximation) in exact.Zip(shown))
        {
            Estimate Cdf(double t) => method switch
            {
                Exact => outcome.Cdf(t),
                Phases => Beside(approximation.Cdf(t).Value, outcome.Cdf(t)),
                _ => Beside(
                    Jagerman.At(x => outcome.Passage.Cdf(x).Value, outcome.Side.Amount.Mean, method == Inversion ? 0 : outcome.Side.Amount.Mean, order, Math.Min(t, outcome.Deadline)),
                    outcome.Cdf(t)),
            };
            answer.AddCdf($"{outcome.Side.Name}-cdf", Cdf, times);
        }

        bool whole = explored.Allows(context, [.. sides.SelectMany(side => new[] { $"{side.Name}-probability", $"{side.Name}-mean" })]);
        foreach (var (outcome, approximation) in whole ? exact.Zip(shown) : [])
        {
            Estimate Measure(Func<Outcome, Estimate> of) => outcome == approximation ? of(outcome) : Beside(of(approximation).Value, of(outcome));
            answer.Add($"{outcome.Side.Name}-probability", () => Measure(side => side.Probability));
            if (context.Wants($"{outcome.Side.Name}-mean") && NeverComes(outcome))
            {
                context.Warn($"{outcome.Side.Name}-mean is left out, because {outcome.Side.Name} never comes first.");
                continue;
            }

            answer.Add($"{outcome.Side.Name}-mean", () => Measure(side => side.Mean));
        }

        string methods = string.Join("; ", shown.SelectMany(outcome => outcome.Passage.Method.Split("; ")).Distinct());
        return answer.Finish(
            method switch
            {
                Exact => methods,
                Phases => $"Erlang phases of order {order}, by {methods}",
                _ => $"Jagerman's inversion of order {order}{(method == Inversion ? "" : ", shifted")}",
            },
            ReadOffPaths(context));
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

    private static OptionDeclaration Policy(string name, string summary) => new(name, OptionKind.Choice, summary) { Choices = ["resume", "restart"], Default = "resume" };

    private static Estimate Beside(double approximation, Estimate exact) => (exact with { Value = approximation }).Widened(Math.Abs(approximation - exact.Value));

    private static bool NeverComes(Outcome outcome)
    {
        try
        {
            return outcome.Probability.Value == 0;
        }
        catch (OutOfReachException)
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
