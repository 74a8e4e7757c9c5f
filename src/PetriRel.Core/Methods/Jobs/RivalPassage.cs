using System.Collections.Concurrent;
using System.Numerics;
using PetriRel.Methods.Inversion;
using PetriRel.Methods.Passages;
using PetriRel.Numerics;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Planning;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Methods.Jobs;

/// <summary>The arrival at a rival before a constant amount of work is done: all arrivals, less those that come too late.</summary>
internal sealed class RivalPassage : PassageSolution
{
    private readonly WorkTransform transform;
    private readonly double work;
    private readonly Aim aim;
    private readonly Lazy<FirstPassage> anyArrival;
    private readonly KernelInverter lateArrival;

    public RivalPassage(WorkTransform transform, double work, JobQuestion question, Aim aim)
    {
        (this.transform, this.work, this.aim) = (transform, work, aim);
        bool[] rivals = [.. Enumerable.Range(0, question.Process.StateCount).Select(question.Job.IsRival)];
        var arrival = new PassageQuestion(question.Process, rivals, aim.Tolerance / 2) { RelativeCdf = false, IsLumped = true };
        anyArrival = new(() => FirstPassage.Of(arrival, aim.Planner));
        double fastest = transform.Fastest;
        RewardStructure rewards = new(
            Array.ConvertAll(transform.Speeds, speed => new RewardRate(speed / fastest, (fastest - speed) / fastest)), ShiftsU: false);
        lateArrival = new(new(transform.Model, rewards, [new(transform.Ends)]), aim.Planner, inner => new Late(inner, work / fastest));
    }

    public override Estimate? Probability => transform.Total(work, atEnds: true, 0);

    public override Estimate? PartialMean => transform.Total(work, atEnds: true, 1);

    public override Estimate? Cdf(double t)
    {
        var late = !transform.MayEnd || transform.Lag(work, t) is not { } lag
            ? Estimate.Exact(0)
            : lateArrival.At(new(work / transform.Fastest, lag, BeforeU: true, 8 * Estimate.RoundingUnit * t), (_, _) => aim.Tolerance / 2)[0];
        return anyArrival.Value.Cdf(t) - late;
    }

    /// <summary>
    /// The chance of arriving with the work U past u, and no later than v after the earliest completion. With A the arrival's transform in the work
    /// done and the work lost, its transform is (A(w, w) − A(s, w)) / (w (s − w)), which is smooth where the joint cdf has a kink.
    /// </summary>
    private sealed class Late(ITransform arrival, double u) : DerivedTransform(arrival)
    {
        private readonly ConcurrentDictionary<Complex, Complex[]> diagonal = [];

        // Moving the contour in s keeps it clear of the one in w.
        public override double GrowthOf(Axis axis) => Inner.GrowthOf(axis) + (axis == Axis.U ? 0.41 / u : 0);

        public override Complex[] At(Complex s, Complex w) =>
            [.. diagonal.GetOrAdd(w, point => Inner.At(point, point)).Zip(Inner.At(s, w), (both, apart) => (both - apart) / w / (s - w))];
    }
}
