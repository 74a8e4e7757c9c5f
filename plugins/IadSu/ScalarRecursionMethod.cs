using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;

namespace PetriRel.Plugins.IadSu;

/// <summary>Offers <see cref="ScalarRecursion"/> to the planner. It finds all points in one pass.</summary>
internal sealed class ScalarRecursionMethod() : Method<RewardQuestion, RewardTail>(
    "scalar-recursion", "Sericola's scalar recursion (IAD-SU)", "Finds the interval availability of a Markov chain with a single up state.")
{
    // It keeps scalars where the other methods for chains keep vectors.
    private const double CostWeight = 0.001;

    protected override IEnumerable<Offer<RewardTail>> OffersFor(RewardQuestion question, Planner planner)
    {
        RewardTail Solve()
        {
            var chain = new SingleUpChain(question.Process, question.Rates.TakeWhile(rate => rate == 0).Count());
            var found = new ScalarRecursion(chain, question.Tolerance, planner.Cancellation).Exceeds(question.Points);
            return point => found.TryGetValue(point, out var chance) ? chance : throw new OutOfReachException("It would take too long.");
        }

        return
        [
            !question.Process.IsMarkov ? Declined("The net has delays that are not exponential.")
            : question.Rates.Where(rate => rate != 0).Take(2).ToList() is not [1] ? Declined("The chain does not have exactly one up state.")
            : new(CostWeight * question.KernelCost, ErrorKind.Bound, Solve),
        ];
    }
}
