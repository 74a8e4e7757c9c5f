using PetriRel.Methods;
using PetriRel.Numerics.Planning;

namespace PetriRel.Hosting;

/// <summary>Says why an analysis has no answer: what was tried, and what to change.</summary>
internal static class Refusal
{
    public static UnsolvableException NoValue(IReadOnlyList<PlanStep> steps, string? method, bool isOutOfTime)
    {
        string advice = isOutOfTime ? "Allow more time with --time-limit."
            : method is not null ? "Leave out the option method, so that another can be picked."
            : "Ask for fewer measures, shorter times or a wider tolerance, or make the net smaller.";
        return Of(isOutOfTime ? "The time limit was reached before there was a value." : "No method gives a value with an error.", Telling(steps), advice);
    }

    public static UnsolvableException NotUsed(IReadOnlyList<PlanStep> steps, string method)
    {
        var used = steps.Where(step => step.Outcome == PlanOutcome.Used && step.Method is not (NumericalMethod.MethodName or WholeGraph.MethodName))
            .Select(step => step.Method).ToList();
        string reason = steps.FirstOrDefault(step => step.Method == method)?.Reason ?? "No question that arises on this net is of its kind.";
        string others = used.Count > 0 ? $", or name one of {string.Join(", ", used)}" : "";
        return Of($"The method {method} does not apply. {reason}", [], $"Leave out the option method{others}. --explain shows the plan.");
    }

    /// <summary>The methods that ran in vain or, if none ran, those that declined.</summary>
    private static IEnumerable<PlanStep> Telling(IReadOnlyList<PlanStep> steps) =>
        steps.Any(step =>
            step.Outcome == PlanOutcome.GaveUp && step.Method is not (NumericalMethod.MethodName or SimulationMethod.MethodName or WholeGraph.MethodName))
            ? steps.Where(step => step.Outcome == PlanOutcome.GaveUp || step.Method == SimulationMethod.MethodName)
            : steps;

    private static UnsolvableException Of(string cause, IEnumerable<PlanStep> steps, string advice) => new(string.Join(Environment.NewLine,
    [
        cause,
        .. steps.Where(step => step.Reason is not (PlanNode.NotNeeded or PlanNode.Abandoned)).GroupBy(step => step.Reason, step => step.Method)
            .Select(same => $"  {string.Join(", ", same)}: {same.Key}"),
        advice,
    ]));
}
