using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Simulation;

namespace PetriRel.Plugins.DowntimeConstraint;

/// <summary>The time at which one side wins the race, which is infinite where the other does.</summary>
/// <param name="side">The side.</param>
/// <param name="passage">Its time.</param>
/// <param name="deadline">If finite, the other side is not part of the passage, and has surely won by then.</param>
internal sealed class Outcome(Side side, FirstPassage passage, double deadline = double.PositiveInfinity)
{
    private readonly Lazy<(Estimate Probability, Estimate Mean)> beforeDeadline = new(() => passage.Before(deadline));

    public Side Side => side;

    public FirstPassage Passage => passage;

    public double Deadline => deadline;

    public Estimate Probability => double.IsFinite(deadline) ? beforeDeadline.Value.Probability : passage.Probability;

    public Estimate Mean => double.IsFinite(deadline) ? beforeDeadline.Value.Mean.Within(side.Amount.Mean, deadline) : passage.FiniteMean;

    /// <summary>The cases of Bobbio and Telek's Table I, with a period as a stay in the up or the down set. Null if only a simulation can answer.</summary>
    public static Outcome[]? Of(ClockedProcess process, bool[] up, Side[] sides, double tolerance, CancellationToken cancellation)
    {
        bool?[] states = Array.ConvertAll(up, state => (bool?)state);
        Outcome? Alone(Side side, double deadline = double.PositiveInfinity)
        {
            var passage = side is { IsUp: false, Amount.Mean: 0 }
                ? FirstPassage.To(process, Array.ConvertAll(up, state => !state), tolerance, cancellation)
                : FirstPassage.ToCompletion(process, side.AsJob(states), tolerance, cancellation);
            return passage is null ? null : new(side, passage, deadline);
        }

        Outcome?[] outcomes;
        if (sides is not [var work, var limit])
        {
            outcomes = [Alone(sides[0])];
        }
        else if (work.Resumes && limit.Resumes && work.Amount.FixedValue + limit.Amount.FixedValue is { } both)
        {
            // Up and down time add up to the time, so until a + b at most one side can be reached, and then one is.
            outcomes = [Alone(work, both), Alone(limit, both)];
        }
        else
        {
            var (job, clock) = limit.Resumes && work.Amount.Mean > 0 ? (limit, work) : (work, limit);
            var (joined, joinedUp) = clock.AsClock(process, up, cancellation);
            Outcome? Joined(Side side) =>
                (side == job ? FirstPassage.ToCompletion(joined, job.AsJob(joinedUp), tolerance, cancellation) : FirstPassage.ToRival(joined, job.AsJob(joinedUp), tolerance, cancellation))
                is { } passage ? new(side, passage) : null;
            outcomes = [Joined(work), Joined(limit)];
        }

        return outcomes.Contains(null) ? null : [.. outcomes.OfType<Outcome>()];
    }

    public Estimate Cdf(double t) => SamplePath.IsAtOrBefore(deadline, t) ? Probability : passage.Cdf(t);
}
