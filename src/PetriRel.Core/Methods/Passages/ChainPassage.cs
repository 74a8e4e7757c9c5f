using PetriRel.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Planning;

namespace PetriRel.Methods.Passages;

/// <summary>A first passage in a Markov chain.</summary>
internal sealed class ChainPassage(PassageQuestion question, Aim aim) : PassageSolution
{
    private readonly PassageTime time = new(question.Process.ToMarkovChain(), question.Process.InitialVector(), [.. question.Target], aim.Strict);

    public override Estimate? Probability => time.Probability;

    public override Estimate? PartialMean => time.Probability is { Value: 1, Error: 0 } ? time.Mean : null;

    public override Estimate? Moment(int order) => time.Moment(order);

    public override Estimate? Cdf(double t) => time.Cdf(t);

    public override Estimate? Survival(double t) => time.Survival(t);

    public override IReadOnlyList<Atom> Atoms(double until) => [new(0, time.Cdf(0))];
}
