using PetriRel.Methods.Inversion;
using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;

namespace PetriRel.Methods.Jobs;

internal sealed class WorkQuadrature() : JobMethod(
    "work-quadrature", "quadrature over the work", "Averages the answers for constant work over the distribution of the work.")
{
    public override IEnumerable<Type> Asks(Type question) => [typeof(InversionPoint), typeof(JobQuestion)];

    protected override Offer<PassageSolution> OfferFor(JobQuestion question, Planner planner) =>
        question.Job.Work.FixedValue is not null || question.ToRivals ? Declined("It only gives the completion of random work.")
        : question.Job.Policy == WorkPolicy.Restart ? Declined("The work is drawn anew at each restart.")
        : new(Policy.Weight.WorkQuadrature * question.KernelCost, ErrorKind.Estimate, () =>
            question.RepeatsRandomWork ? Repeated(question, planner) : Resumed(question, planner));

    /// <summary>All amounts of work share one transform and its points.</summary>
    private static MixedWorkPassage? Resumed(JobQuestion question, Planner planner)
    {
        if (question.Renewal(planner) is not { } model)
        {
            return null;
        }

        var transform = new WorkTransform(question, model, planner);
        FirstPassage At(double work) =>
            new(planner.Revised(new Offer<PassageSolution>(0, ErrorKind.Estimate, () => transform.At(work, oneOfMany: true)))!, question.CdfTolerance, planner);
        return new(question.Process, question.Job, At, transform.MayEnd, new(question, planner));
    }

    private static MixedWorkPassage? Repeated(JobQuestion question, Planner planner)
    {
        FirstPassage? At(double work) => FirstPassage.IfAny(
            new JobQuestion(question.Process, question.Job with { Work = new Deterministic(work) }, question.Tolerance / 8) { IsLumped = true }, planner);
        return At(question.Job.Work.Mean) is null
            ? planner.Decline<MixedWorkPassage>("No method applies to constant work on this net.")
            : new(question.Process, question.Job, At, mayEnd: false, new(question, planner));
    }
}
