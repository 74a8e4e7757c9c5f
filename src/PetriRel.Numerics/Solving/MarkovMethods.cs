using PetriRel.Numerics.Markov.Linear;
using PetriRel.Numerics.Markov.Transient;
using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Rewards;

namespace PetriRel.Numerics.Solving;

/// <summary>The methods for Markov chains. A new one needs one line here.</summary>
internal static class MarkovMethods
{
    public static MethodCatalog Catalog { get; } = new(
    [
        new GthElimination(),
        new KrylovIteration(),
        new FiniteStateProjection(),
        new WholeEvolution(),
        new UniformizationMethod(),
        new SquaringMethod(),
        new ImplicitStepsMethod(),
        new RewardProjection(),
        new WholeExceedance(),
        new VisitCounting(),
        new VisitSquaringMethod(),
        new SojournInversion(),
        new SericolaRecursion(),
    ]);
}
