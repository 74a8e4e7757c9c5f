using System.Collections.Concurrent;
using System.Numerics;
using PetriRel.Methods.Inversion;
using PetriRel.Numerics;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Methods.Passages;

/// <summary>The arrival at a rival before a constant amount of work is done: all arrivals, less those that come too late.</summary>
internal sealed class RivalPassage : PassageMethod
{
    private readonly RewardEngine engine;
    private readonly double work;
    private readonly Aim aim;
    private readonly Lazy<FirstPassage?> anyArrival;
    private readonly Lazy<ExpandingInverter> lateArrival;

    public RivalPassage(RewardEngine engine, double work, ClockedProcess process, Job job, Aim aim)
    {
        (this.engine, this.work, this.aim) = (engine, work, aim);
        bool[] rivals = [.. Enumerable.Range(0, process.StateCount).Select(job.IsRival)];
        anyArrival = new(() => FirstPassage.Of(TargetMethods.For(process, rivals, null, aim), aim with { Tolerance = aim.Tolerance / 2 }));
        var rewardRates = Array.ConvertAll(engine.Speeds, speed => new RewardRate(speed / engine.Fastest, (engine.Fastest - speed) / engine.Fastest));
        lateArrival = new(() => new RenewalEquation(engine.Model, new(rewardRates, ShiftsU: false), [new(engine.Ends)]).StoredInverter(arrival => new Late(arrival, work / engine.Fastest)));
    }

    public override string Name => lateArrival.IsValueCreated ? lateArrival.Value.Describe("double Laplace inversion of the Markov renewal kernel") : "Laplace inversion in the work";

    public override Estimate Probability => engine.Total(work, atEnds: true, 0);

    public override Estimate PartialMean => engine.Total(work, atEnds: true, 1);

    public override Estimate Cdf(double t)
    {
        var late = !engine.MayEnd || engine.Lag(work, t) is not { } lag
            ? Estimate.Exact(0)
            : lateArrival.Value.At(new(work / engine.Fastest, lag, BeforeU: true, 8 * Estimate.RoundingUnit * t), (_, _) => aim.Tolerance / 2)?[0];
        return anyArrival.Value?.Cdf(t) - late ?? throw OutOfReachException.TooCostly();
    }

    /// <summary>
    /// The chance of arriving with the work U past u, and no later than v after the earliest completion. With A the arrival's transform in the work
    /// done and the work lost, its transform is (A(w, w) − A(s, w)) / (w (s − w)), which is smooth where the joint cdf has a kink.
    /// </summary>
    private sealed class Late(ITransform arrival, double u) : DerivedTransform(arrival)
    {
        private readonly ConcurrentDictionary<Complex, Complex[]> diagonal = [];

        // Moving the contour in s keeps it clear of the one in w.
        public override Oscillation OscillationOf(Axis axis) => Inner.OscillationOf(axis) is var oscillation && axis == Axis.U ? oscillation with { Growth = oscillation.Growth + (0.41 / u) } : oscillation;

        public override Complex[] At(Complex s, Complex w) =>
            [.. diagonal.GetOrAdd(w, point => Inner.At(point, point)).Zip(Inner.At(s, w), (both, apart) => (both - apart) / w / (s - w))];
    }
}
