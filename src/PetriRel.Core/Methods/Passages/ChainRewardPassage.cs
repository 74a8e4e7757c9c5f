using PetriRel.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;

namespace PetriRel.Methods.Passages;

/// <summary>Constant work on a Markov chain: it is done by t if the reward by t has reached it. A time beyond the longest gets no value.</summary>
internal sealed class ChainRewardPassage(ClockedProcess process, double[] speeds, double work, Aim aim, double longest) : PassageSolution
{
    private readonly AccumulatedReward reward = new(process.ToMarkovChain(), process.InitialVector(), speeds, aim.Strict);

    public override Estimate? Cdf(double t) => Estimate.Exact(1) - Survival(t);

    public override Estimate? Survival(double t) => t <= longest ? reward.Below(t, work) : null;

    /// <summary>A step is a start whose speed is kept to the end.</summary>
    public override IReadOnlyList<Atom> Atoms(double until) =>
    [
        .. from speed in process.Initial.Select(start => speeds[start.State]).Distinct()
           where speed > 0 && work / speed <= until * (1 + Policy.SameInstant)
           let change = new PassageTime(process.ToMarkovChain(), process.InitialVector(), Array.ConvertAll(speeds, other => other != speed), aim.Strict)
           select new Atom(work / speed, change.Survival(work / speed)),
    ];
}
