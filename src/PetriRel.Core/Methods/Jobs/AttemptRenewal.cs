using PetriRel.Methods.Inversion;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;

namespace PetriRel.Methods.Jobs;

internal sealed class AttemptRenewal() : JobMethod(
    "attempt-renewal", "renewal of the attempts", "Finds the moments of a job that restarts from those of one attempt.")
{
    public override IEnumerable<Type> Asks(Type question) => [typeof(InversionPoint)];

    protected override Offer<PassageSolution> OfferFor(JobQuestion question, Planner planner) =>
        question.Job.Policy == WorkPolicy.Resume ? Declined("The job resumes.")
        : question.RepeatsRandomWork ? Declined(Repeats)
        : new(Policy.Weight.DoubleInversion * question.KernelCost, ErrorKind.Estimate, () =>
            AttemptsPassage.For(question.Process, question.Job, question.ToRivals, new(question, planner))
            ?? planner.Decline<PassageSolution>("A clock outlives the start of an attempt, or attempts start in too many states."));
}
