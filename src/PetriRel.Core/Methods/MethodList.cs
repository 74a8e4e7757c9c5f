using PetriRel.Methods.Calendars;
using PetriRel.Methods.Inversion;
using PetriRel.Methods.Jobs;
using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Solving;

namespace PetriRel.Methods;

/// <summary>The methods that come with PetriRel. A new one needs one line here.</summary>
internal static class MethodList
{
    public static MethodCatalog Catalog { get; } = new MethodCatalog(
    [
        new WholeGraph(),
        new StateSpaceTruncation(),
        new NoWork(),
        new SingleDelay(),
        new LumpingMethod(),
        new PhaseExpansionMethod(),
        new MarkovChainMethod(),
        new CalendarMethod(),
        new MethodOfSteps(),
        new RewardAsJob(),
        new AlternatingRenewal(),
        new WorkPhases(),
        new WorkClock(),
        new WorkContour(),
        new DoubleInversion(),
        new WorkQuadrature(),
        new WorkMixture(),
        new AttemptRenewal(),
        new Staircase(),
        new MarkovRenewal(),
        new RegenerationCycleMethod(),
        new CountingChainMethod(),
        new MatrixFreeMethod(),
        new EmbeddedChainMethod(),
        new StoredKernel(),
        new LaplaceInversion(),
        new SaddlePoint(),
    ]).With(MarkovMethods.Catalog.Methods);
}
