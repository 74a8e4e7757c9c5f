using PetriRel.Numerics.Planning;

namespace PetriRel.Numerics.Markov.Transient;

/// <summary>Each quantity's expected value at a time, or its integral up to it; null if the method cannot give it.</summary>
internal delegate Estimate[]? Expected(double t, bool accumulated);

internal sealed record EvolutionQuestion(MarkovChain Chain, double[] Initial, IReadOnlyList<Quantity> Quantities, double Tolerance) : IQuestion<Expected>;

/// <summary>Solves on all states. It has no name, since the methods that it leads to do the work.</summary>
internal sealed class WholeEvolution() : Method<EvolutionQuestion, Expected>("", "", "")
{
    public override IEnumerable<Type> Asks(Type question) => [typeof(TransientPoint)];

    protected override IEnumerable<Offer<Expected>> OffersFor(EvolutionQuestion question, Planner planner) =>
    [
        new(question.Chain.StateCount, ErrorKind.Bound, () =>
            new TransientSolution(question.Chain, question.Initial, question.Quantities, new(question.Tolerance, planner)).Answer),
    ];
}
