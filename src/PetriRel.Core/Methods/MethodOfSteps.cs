using PetriRel.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;
using PetriRel.Renewal.Steps;

namespace PetriRel.Methods;

/// <summary>Solves a regenerative process whose delays are all fixed in the time domain, where its kinks and oscillations cost nothing.</summary>
internal sealed class MethodOfSteps : MultiMethod
{
    public MethodOfSteps()
        : base("method-of-steps", "the method of steps", "Follows fixed delays that chance starts through time, in steps that divide them all.")
    {
        Takes<TransientQuestion, TransientValues>((question, planner) => Offers(question, planner, _ => question.Quantities, (solution, mostCost) =>
            (t, accumulated) => [.. (accumulated ? question.Accumulated : question.Instant)
                .Select(quantity => solution.At(t, question.Quantities.IndexOf(quantity), accumulated, mostCost))]));
        Takes<PassageQuestion, PassageSolution>((question, planner) => question.Timing is not null
            ? []
            : Offers(question, planner, trimmed => Passage.Quantities((PassageQuestion)trimmed), (solution, mostCost) => new Passage(solution, mostCost)));
    }

    /// <summary>Its cost grows with the time that is asked for. An early time goes before the kernel, and a late one after it.</summary>
    private static Offer<T>[] Offers<T>(
        ProcessQuestion<T> question, Planner planner, Func<ProcessQuestion<T>, IReadOnlyList<Quantity>> quantitiesOf,
        Func<SteppedSolution, Func<int, double>, T> answer)
        where T : class
    {
        Lazy<SteppedSolution?> solution = new(() => Start(question, planner, quantitiesOf));
        Offer<T> UpTo(double weight, Func<int, double> mostCost) =>
            new(weight * question.KernelCost, ErrorKind.Bound, () => solution.Value is { } own ? answer(own, mostCost) : null);
        return question.Process.IsMarkov
            ? [new("The net has no clocks.")]
            : [UpTo(Policy.Weight.FewSteps, Policy.MostPreferredSteps), UpTo(Policy.Weight.ManySteps, _ => Policy.MostCost)];
    }

    private static SteppedSolution? Start<T>(ProcessQuestion<T> question, Planner planner, Func<ProcessQuestion<T>, IReadOnlyList<Quantity>> quantitiesOf)
        where T : class
    {
        var trimmed = question.Trimmed(planner.Cancellation);
        var clocks = DelayGrid.ClocksOf(trimmed.Process);
        SteppedSolution? Declined(string reason) => planner.Decline<SteppedSolution>(reason);
        return clocks.Count == 0 ? Declined("No clock matters.")
            : clocks.Find(clock => clock.Delay.FixedValue is not > 0) is { } other ? Declined($"The delay of '{other.Name}' is not a fixed time above 0.")
            : question.Renewal(planner) is not { } model ? null
            : Array.Exists(model.Top.Chains, chain => chain.Pause is not null) ? Declined("A clock stands still at times.")
            : DelayGrid.StepOf([.. clocks.Select(clock => clock.Delay.FixedValue!.Value).Distinct()]) is not { } step
                ? Declined("The delays have no common step.")
            : new(trimmed.Process, step, quantitiesOf(trimmed), planner.Cancellation);
    }

    /// <summary>The target is never left, so the cdf is the chance of being in it.</summary>
    private sealed class Passage(SteppedSolution solution, Func<int, double> mostCost) : PassageSolution
    {
        public static Quantity[] Quantities(PassageQuestion question) =>
            [new([.. question.Target.Select(own => own ? 1.0 : 0)]), new([.. question.Target.Select(own => own ? 0.0 : 1)])];

        public override Estimate? Cdf(double t) => solution.At(t, 0, accumulated: false, mostCost);

        public override Estimate? Survival(double t) => solution.At(t, 1, accumulated: false, mostCost);

        public override Estimate? IntegratedCdf(double t) => solution.At(t, 0, accumulated: true, mostCost);
    }
}
