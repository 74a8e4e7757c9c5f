using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;
using PetriRel.Renewal.LongRuns;

namespace PetriRel.Methods;

internal sealed class RegenerationCycleMethod() : Method<LongRunQuestion, KernelLongRun>(
    "regeneration-cycle", "one regeneration cycle", "Finds the steady state of a large reliable net by following it from one state until it is back.")
{
    protected override IEnumerable<Offer<KernelLongRun>> OffersFor(LongRunQuestion question, Planner planner)
    {
        KernelLongRun? Follow() => question.Renewal(planner) is not { } model ? null
            : !SubordinatedSolutions.AreMany(model) && !planner.IsRequested ? planner.Decline<KernelLongRun>("The embedded chain is small enough to store.")
            : RegenerationCycle.LongRun(model, question.Process.StateCount) ?? planner.GiveUp<KernelLongRun>("The net does not soon return to one state.");
        return [question.Process.IsMarkov && !planner.IsRequested
            ? Declined("The process is a Markov chain.")
            : new(question.KernelCost, ErrorKind.Estimate, Follow)];
    }
}
