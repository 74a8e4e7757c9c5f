using PetriRel.Numerics;
using PetriRel.Numerics.Markov;

namespace PetriRel.Kernels.Passages;

/// <summary>
/// The moments of constant work that resumes, on a Markov chain too large to eliminate at every point of a transform.
/// They are found on the likely states. Hölder's inequality bounds what the paths that leave those can add.
/// </summary>
internal sealed class LikelyMoments : PassageMethod
{
    private const double Unlikely = 1e-17;
    private const int Holder = 8, MostSweeps = 400, MostStates = 15_000;

    private readonly RewardEngine engine;
    private readonly double work, longestMean;
    private readonly Lazy<double> escape;

    private LikelyMoments(RewardEngine engine, double work, double longestMean)
    {
        (this.engine, this.work, this.longestMean) = (engine, work, longestMean);
        escape = new(() => engine.Total(work, atEnds: true, 0, floor: Unlikely) is var chance ? chance.Value + chance.Error : 1);
    }

    public override string Name => "Laplace inversion in the work, on the likely states";

    public override Estimate Probability => Estimate.Exact(1);

    public override Estimate PartialMean => Moment(1);

    /// <summary>Null if the chain is small, has no small likely part, or may stay without progress for very long.</summary>
    public static LikelyMoments? For(ClockedProcess process, Job job, double work, Aim aim)
    {
        var chain = process.ToMarkovChain();
        double working = work / job.Speeds.Where(speed => speed > 0).DefaultIfEmpty().Min();
        var part = double.IsInfinity(working) ? null : LikelyStates.Parts(chain, process.InitialVector(), [], new(0.1, aim.Cancellation))
            .TakeWhile(part => part.Chain.StateCount <= MostStates).FirstOrDefault(part => part.EscapeBy(working, Unlikely) is not null);
        if (part is null || IdleRatio(chain.Moves, job, aim.Cancellation) is not { } idle)
        {
            return null;
        }

        bool[] outside = [.. Enumerable.Repeat(true, process.StateCount)];
        foreach (int state in part.States)
        {
            outside[state] = false;
        }

        return new(RewardEngine.Of(process, job with { Rivals = outside }, toRivals: false, aim)!, work, working * (1 + idle));
    }

    /// <summary>If no state has a mean above H, then E[T^n] ≤ n! H^n.</summary>
    public override Estimate Moment(int order) => (Factorial(order) * engine.Total(work, atEnds: false, order))
        .Widened(Math.Pow(escape.Value, 1 - (1.0 / Holder)) * Math.Pow(Factorial(Holder * order).Value, 1.0 / Holder) * Math.Pow(longestMean, order));

    public override Estimate Cdf(double t) => throw OutOfReachException.TooCostly();

    /// <summary>A bound on the mean time without progress for each unit of time with it, a first wait included; null if none is found.</summary>
    private static double? IdleRatio(RateMatrix moves, Job job, CancellationToken cancellation)
    {
        int[] working = [.. Enumerable.Range(0, moves.Count).Where(state => job.Speeds[state] > 0)];
        int[] idle = [.. moves.Transposed().Reach(working).Skip(working.Length)];
        double[] wait = new double[moves.Count], outflow = moves.Outflows();
        double Onward(int state)
        {
            double sum = 0;
            for (int edge = moves.RowStart[state]; edge < moves.RowStart[state + 1]; edge++)
            {
                sum += moves.Targets[edge] == state ? 0 : moves.Rates[edge] * wait[moves.Targets[edge]];
            }

            return sum;
        }

        // Once the equations for the mean wait hold to within a half, twice the iterate lies above it.
        for (int sweep = 0; sweep < MostSweeps && working.Length + idle.Length == moves.Count; sweep++)
        {
            cancellation.ThrowIfCancellationRequested();
            Array.ForEach(idle, state => wait[state] = (1 + Onward(state)) / outflow[state]);
            if (Array.TrueForAll(idle, state => (outflow[state] * wait[state]) - Onward(state) >= 0.5))
            {
                return 2 * (working.Max(Onward) + (wait.Max() * job.Speeds.Max() / job.Work.Mean));
            }
        }

        return null;
    }
}
