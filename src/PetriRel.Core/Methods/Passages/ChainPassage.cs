using PetriRel.Renewal.Regeneration;
using PetriRel.Numerics;
using PetriRel.Numerics.Markov;

namespace PetriRel.Methods.Passages;

/// <summary>A first passage in a Markov chain.</summary>
internal sealed class ChainPassage(ClockedProcess process, bool[] target, bool hasPhases, Aim aim) : PassageMethod
{
    private readonly PassageTime time = process.ToMarkovChain().PassageTo(process.InitialVector(), target, aim.Strict, aim.Cancellation);

    public override string Name => (time.Method.Length > 0 ? time.Method : "the chain's linear equations") + (hasPhases ? " on the expanded phases" : "");

    public override Estimate Probability => time.Probability;

    public override Estimate PartialMean => Probability is { Value: 1, Error: 0 }
        ? time.Mean
        : new RenewalPassage(RenewalModel.Of(process, target, target, aim.Cancellation)!, target, aim).PartialMean;

    public override Estimate Moment(int order) => time.Moment(order);

    public override Estimate Cdf(double t) => time.Cdf(t);

    public override Estimate Survival(double t) => time.Survival(t);

    public override IReadOnlyList<Atom> Atoms(double until) => [new(0, time.Cdf(0))];
}
