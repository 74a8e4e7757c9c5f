using PetriRel.Numerics.Planning;
using PetriRel.Planning;

namespace PetriRel.Methods.Jobs;

internal sealed class WorkPhases() : JobMethod(
    "work-phases", "the work's phases as states", "Makes the phase of phase-type work a part of the state, so that completion is a first passage.")
{
    public override IEnumerable<Type> Asks(Type question) => [typeof(PassageQuestion)];

    protected override Offer<PassageSolution> OfferFor(JobQuestion question, Planner planner)
    {
        if (question.Job.Work.Phases is not { } phases || question.RepeatsRandomWork)
        {
            return Declined(question.RepeatsRandomWork ? Repeats : "The work is not phase-type.");
        }

        // Phases that pass under a clock make its subordinated chain larger. Elsewhere they only add sparse states.
        double weight = phases.Count == 1 || question.WorksUnclocked ? Policy.Weight.Kernel
            : phases.Count <= Policy.FewWorkPhases ? Policy.Weight.FewWorkPhases
            : Policy.Weight.ManyWorkPhases;
        return (double)phases.Count * question.Process.StateCount > Policy.MostJoinedStates
            ? Declined("It would make too many states.")
            : new(weight * question.KernelCost, () =>
                PlanOn(JobJoin.WithPhases(question.Process, question.Job, phases, planner.Cancellation), question, null, planner));
    }
}
