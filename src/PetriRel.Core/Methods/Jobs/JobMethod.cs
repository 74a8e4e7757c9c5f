using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;

namespace PetriRel.Methods.Jobs;

/// <summary>A method for the completion time of a job with some work.</summary>
internal abstract class JobMethod(string name, string title, string summary) : Method<JobQuestion, PassageSolution>(name, title, summary)
{
    protected const string Repeats = "The same draw of the work is repeated.", Loses = "Work is lost in a period without progress.";

    /// <summary>Whether it is asked about a job with checkpoints, or with empirical work.</summary>
    protected virtual bool TakesSteps => false;

    protected sealed override IEnumerable<Offer<PassageSolution>> OffersFor(JobQuestion question, Planner planner) =>
        question.Job.Work.FixedValue == 0 ? []
        : question.Job.Checkpoints is not null && !TakesSteps ? [Declined("The job has checkpoints.")]
        : question.Job.Work is Empirical && !TakesSteps ? [Declined("The work is empirical.")]
        : [OfferFor(question, planner)];

    protected abstract Offer<PassageSolution> OfferFor(JobQuestion question, Planner planner);

    /// <summary>The plan for the passage to completion, or to a rival, in the process joined with the job.</summary>
    protected static Plan<PassageSolution> PlanOn(JobJoin join, JobQuestion question, Timing? timing, Planner planner)
    {
        bool[] target = Array.ConvertAll(join.Origins, state => state == JobJoin.Done ? !question.ToRivals : question.ToRivals && question.Job.IsRival(state));
        return planner.Plan(new PassageQuestion(join.Process, target, question.Tolerance) { RelativeCdf = false, Timing = timing, IsLumped = true });
    }
}

/// <summary>No work is done at once. It has no name, since there is nothing to choose.</summary>
internal sealed class NoWork() : Method<JobQuestion, PassageSolution>("", "", "")
{
    public override IEnumerable<Type> Asks(Type question) => [typeof(PassageQuestion)];

    protected override IEnumerable<Offer<PassageSolution>> OffersFor(JobQuestion question, Planner planner)
    {
        Plan<PassageSolution> Done()
        {
            var done = new ProcessBuilder<int>([]);
            done.Start(0, 1);
            return planner.Plan(new PassageQuestion(done.Build(_ => { }), [!question.ToRivals], question.Tolerance));
        }

        return question.Job.Work.FixedValue == 0 ? [new(0, Done) { Replaces = true }] : [];
    }
}
