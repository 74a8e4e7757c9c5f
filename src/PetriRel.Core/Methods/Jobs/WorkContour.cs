using PetriRel.Methods.Inversion;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;

namespace PetriRel.Methods.Jobs;

internal sealed class WorkContour() : JobMethod(
    "work-contour", "a contour integral over the work", "Integrates the transform in work and time against that of smooth random work.")
{
    public override IEnumerable<Type> Asks(Type question) => [typeof(InversionPoint)];

    protected override Offer<PassageSolution> OfferFor(JobQuestion question, Planner planner) =>
        question.Job.Policy != WorkPolicy.Resume ? Declined(Loses)
        : question.Job.Work.FixedValue is not null || question.ToRivals ? Declined("It only gives the completion of random work.")
        : new(Policy.Weight.WorkContour * question.KernelCost, ErrorKind.Estimate, () => question.Renewal(planner) is { } model
            ? SmoothWorkPassage.For(new(question, model, planner), question.Job.Work, new(question, planner))
                ?? planner.Decline<PassageSolution>("The density of the work is not smooth and narrow enough.")
            : null);
}
