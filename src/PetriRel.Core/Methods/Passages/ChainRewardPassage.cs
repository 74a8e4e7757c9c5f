using PetriRel.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Planning;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Methods.Passages;

/// <summary>Constant work on a Markov chain: it is done by t if the reward by t has reached it. A time beyond the longest is refused.</summary>
internal sealed class ChainRewardPassage(ClockedProcess process, double[] speeds, double work, Aim aim, double longest = double.PositiveInfinity) : PassageMethod
{
    private readonly AccumulatedReward reward = process.ToMarkovChain().Accumulate(process.InitialVector(), speeds, aim.Strict, aim.Cancellation);

    public override string Name => $"distribution of the accumulated work, by {reward.Method}";

    /// <summary>The time past which a large chain is quicker inverted than uniformized.</summary>
    public static double LongestQuick(ClockedProcess process) =>
        process.StateCount > RenewalEquation.ManyStates ? 1e4 / process.ToMarkovChain().Moves.Outflows().Max() : double.PositiveInfinity;

    public override Estimate Cdf(double t) => Estimate.Exact(1) - Survival(t);

    public override Estimate Survival(double t) => t <= longest ? reward.Below(t, work) : throw OutOfReachException.TooCostly();

    /// <summary>A step is a start whose speed is kept to the end.</summary>
    public override IReadOnlyList<Atom> Atoms(double until) =>
    [
        .. from speed in process.Initial.Select(start => speeds[start.State]).Distinct()
           where speed > 0 && work / speed <= until * (1 + Policy.SameInstant)
           let change = process.ToMarkovChain().PassageTo(process.InitialVector(), Array.ConvertAll(speeds, other => other != speed), aim.Strict, aim.Cancellation)
           select new Atom(work / speed, change.Survival(work / speed)),
    ];
}
