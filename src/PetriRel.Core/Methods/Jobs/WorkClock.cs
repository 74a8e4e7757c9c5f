using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Methods.Jobs;

internal sealed class WorkClock() : JobMethod(
    "work-clock", "the work as a clock", "Makes the work one more clock of the process, so that completion is a first passage.")
{
    public override IEnumerable<Type> Asks(Type question) => [typeof(PassageQuestion)];

    protected override bool TakesSteps => true;

    protected override Offer<PassageSolution> OfferFor(JobQuestion question, Planner planner)
    {
        double[] speeds = [.. question.WorkingStates.Select(state => question.Job.Speeds[state]).Distinct().DefaultIfEmpty(1).Take(2)];
        return question.RepeatsRandomWork ? Declined(Repeats)
            : question.Job is { Policy: WorkPolicy.Resume, Work: Empirical } ? Declined("Each value of the work is better solved alone.")
            : question.Job.Checkpoints?.In(question.Job.Work.Mean).Count * question.Process.StateCount > Policy.MostCheckpointStates
                ? Declined("The job has too many checkpoints for a net of this size.")
            : speeds.Length > 1 && !question.WorksUnclocked ? Declined("The job has several speeds, and other clocks run while it works.")
            : new(Policy.Weight.WorkClock * question.KernelCost, () => Join(question, speeds, planner));
    }

    private static WorkStage[] Stages(Job job, Func<Distribution, Distribution> duration)
    {
        if (job.Checkpoints is not { } checkpoints)
        {
            return job.Work is Empirical own
                ? [.. own.Values.Zip(own.Chances, (value, chance) => new WorkStage(duration(new Deterministic(value)), chance, true))]
                : [new(duration(job.Work), 1, true)];
        }

        var (count, remainder) = checkpoints.In(job.Work.Mean);
        var (saved, last) = (duration(new Deterministic(checkpoints.Interval + checkpoints.Cost)), duration(new Deterministic(remainder)));
        return [.. Enumerable.Range(0, (int)count + 1).Select(stage => new WorkStage(stage < count ? saved : last, stage == 0 ? 1 : 0, stage == count))];
    }

    private static Plan<PassageSolution> Join(JobQuestion question, double[] speeds, Planner planner)
    {
        var job = question.Job;
        var stages = Stages(job, work => Stretched.Of(work, speeds is [var speed] ? speed : 1));
        var join = JobJoin.WithClock(question.Process, job, stages, speeds.Length > 1, planner.Cancellation);
        var ownSpeeds = join.Origins.Select(state => state == JobJoin.Done ? 0 : job.SpeedIn(state));

        // With several speeds the joined process runs in units of work. With constant work that resumes, only the time without progress is random.
        Timing? timing = speeds.Length > 1 ? new([.. ownSpeeds.Select(own => own > 0 ? 1 / own : 1).Select(time => new RewardRate(time, Moments: time))])
            : job.Policy == WorkPolicy.Resume && question is { WorksUnclocked: true, ToRivals: false } && stages[0].Duration.FixedValue is { } working
                ? new([.. ownSpeeds.Select(own => new RewardRate(own > 0 ? 0 : 1, Moments: 1))], working)
                : null;
        return PlanOn(join, question, timing, planner);
    }
}
