using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;
using PetriRel.Renewal.LongRuns;

namespace PetriRel.Methods;

internal sealed class CountingChainMethod() : Method<LongRunQuestion, KernelLongRun>(
    "counting-chain", "a chain that counts uniformized steps",
    "Finds the steady state of a large busy net from a sparse chain that counts the steps under each clock.")
{
    /// <summary>Each serves nets whose rarest marking is about 1e20 times likelier. The panels of a delay resolve no smaller chance.</summary>
    private static readonly double[] Tails = [1e-32, 1e-60, 1e-120];

    protected override IEnumerable<Offer<KernelLongRun>> OffersFor(LongRunQuestion question, Planner planner)
    {
        KernelLongRun? Solve(double tail) => question.Renewal(planner) is not { } model ? null
            : !SubordinatedSolutions.AreMany(model) && !planner.IsRequested ? planner.Decline<KernelLongRun>("The embedded chain is small enough to store.")
            : new CountingChain(model, tail).LongRun(question.Process.StateCount, question.Tolerance, planner);
        return question.Process.IsMarkov
            ? [Declined("The process is a Markov chain.")]
            : Tails.Select(tail =>
                new Offer<KernelLongRun>(question.KernelCost, ErrorKind.Estimate, () => Solve(tail)) { Slack = tail == Tails[0] ? 1 : Policy.LastResort });
    }
}
