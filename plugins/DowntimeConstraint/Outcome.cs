using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;
using PetriRel.Simulation;

namespace PetriRel.Plugins.DowntimeConstraint;

/// <summary>The time at which one side wins the race, which is infinite where the other does.</summary>
/// <param name="side">The side.</param>
/// <param name="passage">Its time.</param>
/// <param name="deadline">If finite, the other side is not part of the passage, and has surely won by then.</param>
internal sealed class Outcome(Side side, FirstPassage passage, double deadline = double.PositiveInfinity)
{
    private readonly Lazy<Estimate> beforeDeadline = new(() => passage.ProbabilityBefore(deadline));

    public Side Side => side;

    public FirstPassage Passage => passage;

    public double Deadline => deadline;

    public Estimate Probability => double.IsFinite(deadline) ? beforeDeadline.Value : passage.Probability;

    public Estimate Mean => double.IsFinite(deadline) ? passage.Before(deadline).Mean.Within(side.Amount.Mean, deadline) : passage.FiniteMean;

    /// <summary>The cases of Bobbio and Telek's Table I, with a period as a stay in the up or the down set.</summary>
    /// <exception cref="OutOfReachException">No numerical method applies.</exception>
    public static Outcome[] Of(ClockedProcess process, bool[] up, Side[] sides, double tolerance, Planner planner)
    {
        bool?[] states = Array.ConvertAll(up, state => (bool?)state);
        Outcome Alone(Side side, double deadline = double.PositiveInfinity)
        {
            IPassageQuestion question = side is { IsUp: false, Amount.Mean: 0 }
                ? new PassageQuestion(process, Array.ConvertAll(up, state => !state), tolerance)
                : new JobQuestion(process, side.AsJob(states), tolerance);
            return new(side, FirstPassage.Of(question, planner), deadline);
        }

        if (sides is not [var work, var limit])
        {
            return [Alone(sides[0])];
        }

        if (work.Resumes && limit.Resumes && work.Amount.FixedValue + limit.Amount.FixedValue is { } both)
        {
            // Up and down time add up to the time, so until a + b at most one side can be reached, and then one is.
            return [Alone(work, both), Alone(limit, both)];
        }

        var (job, clock) = limit.Resumes && work.Amount.Mean > 0 ? (limit, work) : (work, limit);
        var (joined, joinedUp) = clock.AsClock(process, up, planner.Cancellation);
        return Array.ConvertAll(sides, side =>
            new Outcome(side, FirstPassage.Of(new JobQuestion(joined, job.AsJob(joinedUp), tolerance) { ToRivals = side != job }, planner)));
    }

    public Estimate Cdf(double t) => SamplePath.IsAtOrBefore(deadline, t) ? Probability : passage.Cdf(t);
}
