using PetriRel.Methods.Inversion;
using PetriRel.Numerics;
using PetriRel.Numerics.Markov.Linear;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;
using PetriRel.Renewal.LongRuns;

namespace PetriRel.Methods;

/// <summary>The Markov chain embedded at the regenerations.</summary>
internal sealed class EmbeddedChainMethod : MultiMethod
{
    public EmbeddedChainMethod()
        : base("embedded-chain", "the chain embedded at regenerations", "Finds a steady state or a mean from the Markov chain of the regenerations.")
    {
        Takes<LongRunQuestion, KernelLongRun>(LongRun, typeof(Block));
        Takes<MomentsQuestion, Estimate[]>(Moments, typeof(Block));
    }

    private static Offer<KernelLongRun>[] LongRun(LongRunQuestion question, Planner planner)
    {
        // With very many entries, the chain is built only if no other method has given a value.
        Plan<KernelLongRun>? Prepare() => question.Renewal(planner) is { } model
            ? planner.Revised(new Offer<KernelLongRun>(question.KernelCost, ErrorKind.Estimate, () =>
                new EmbeddedChain(model, SubordinatedSolutions.Of(model)).LongRun(question.Process.StateCount, question.Tolerance, planner))
            {
                Slack = SubordinatedSolutions.AreMany(model) ? Policy.LastResort : 1,
            })
            : null;
        return [question.Process.IsMarkov && !planner.IsRequested ? new("The process is a Markov chain itself.") : new(question.KernelCost, Prepare)];
    }

    private static Offer<Estimate[]>[] Moments(MomentsQuestion question, Planner planner)
    {
        var model = question.Arrival.Model;
        Estimate[]? Solve()
        {
            if (!planner.IsRequested && model.Process.StateCount <= Policy.ManyKernelStates && question.Transform?.Cost < Policy.CheapEvaluation)
            {
                return planner.Decline<Estimate[]>("The kernel is small enough to eliminate.");
            }

            var (mean, chance) = new EmbeddedChain(model, SubordinatedSolutions.Of(model)).UntilEnd(question.IsTarget, question.Tolerance, planner);
            return question.MayBeLost ? [chance] : [chance, mean];
        }

        bool applies = question.Power <= (question.MayBeLost ? 0 : 1) && question.Arrival.RewardStructure.OfState.All(rate => rate.Moments == 1);
        return [applies ? new(Policy.CheapEvaluation, ErrorKind.Estimate, Solve) : new("It only gives the chance of arriving, and the mean where that is 1.")];
    }
}
