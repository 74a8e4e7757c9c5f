using PetriRel.Numerics.Planning;
using PetriRel.Planning;

namespace PetriRel.Methods;

/// <summary>The size of an expansion is known only once it is built, so a small one, a large one and a partial one are offered at their own costs.</summary>
internal sealed class PhaseExpansionMethod() : Reduction(
    "phase-expansion", "phase expansion", "Makes the phase of each phase-type clock a part of the state. With no other clocks, that gives a Markov chain.")
{
    protected override IEnumerable<Offer<TAnswer>> OffersFor<TAnswer>(ProcessQuestion<TAnswer> question, Planner planner)
    {
        if (question.IsExpanded || question.PhaseWeight is not { } least)
        {
            return [];
        }

        if (question.Process.IsMarkov || question.Process.Clocks.All(clock => clock.Delay.Phases is null))
        {
            return [new("No clock is phase-type.")];
        }

        int most = Math.Min(Policy.MostExpandedStates, planner.Budget.MaxStates), few = Math.Min(question.FewPhases, most);
        bool isDone = false;
        Offer<TAnswer> Offer(double weight, Func<ClockedProcess, int> limit) => new(Math.Max(least, weight) * question.KernelCost, () =>
        {
            var trimmed = question.Trimmed(planner.Cancellation);
            if (isDone || trimmed.Process.IsMarkov || limit(trimmed.Process) is not (> 0 and var states))
            {
                return null;
            }

            if (trimmed.Process.ExpandPhasesWherePossible(states, planner.Cancellation) is not { } phases)
            {
                return states < most ? null : planner.Decline<Plan<TAnswer>>(FormattableString.Invariant($"It would make more than {most:N0} states."));
            }

            var expanded = trimmed.Expanded(phases);
            (expanded.IsExpanded, isDone) = (true, true);
            return planner.Plan(expanded).Select(answer => question.Gathered(answer, phases));
        });

        // One fixed delay beside phase-type ones makes a general process, which is regenerative once those are expanded.
        static bool IsGeneral(ClockedProcess process) => ProcessClassifier.Classify(process).Class == ProcessClass.General;
        return
        [
            Offer(Policy.Weight.FewPhases, process => process.IsPhaseType ? few : 0),
            Offer(Policy.Weight.ManyPhases, process => process.IsPhaseType ? most : IsGeneral(process) ? few : 0),
            Offer(Policy.Weight.PhasesBesideKernel, process => process.IsPhaseType ? 0 : most),
        ];
    }
}
