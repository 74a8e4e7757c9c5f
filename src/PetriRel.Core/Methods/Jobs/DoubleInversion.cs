using PetriRel.Methods.Inversion;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;

namespace PetriRel.Methods.Jobs;

internal sealed class DoubleInversion() : JobMethod(
    "double-inversion", "the transform in work and time", "Inverts the transform in both work and time, for constant work that resumes.")
{
    public override IEnumerable<Type> Asks(Type question) => [typeof(InversionPoint), typeof(WorkStepsQuestion), typeof(PassageQuestion)];

    protected override Offer<PassageSolution> OfferFor(JobQuestion question, Planner planner)
    {
        double cost = Policy.Weight.DoubleInversion * question.KernelCost;
        Plan<PassageSolution>? Prepare(double work)
        {
            if (question.Renewal(planner) is not { } model)
            {
                return null;
            }

            // Where the cdf is a staircase on a large kernel, an inversion seldom does better than the sum of the steps.
            var transform = new WorkTransform(question, model, planner);
            return planner.Revised(question.ToRivals
                ? new Offer<PassageSolution>(cost, ErrorKind.Estimate, () => new RivalPassage(transform, work, question, new(question, planner)))
                : new(cost, ErrorKind.Estimate, () => transform.At(work)) { Slack = transform.IsLargeStaircase ? 1e4 : 1 });
        }

        return question.Job.Policy != WorkPolicy.Resume ? Declined(Loses)
            : question.Job.Work.FixedValue is { } work ? new(cost, () => Prepare(work))
            : Declined("The work is random.");
    }
}
