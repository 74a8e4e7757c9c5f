using System.Runtime.InteropServices;
using PetriRel.Numerics.Markov;
using PetriRel.Renewal.Regeneration;

namespace PetriRel.Renewal.LongRuns;

/// <summary>
/// The steady state of a large system that soon returns to one state. By the renewal-reward theorem, the share of a state is its mean time in
/// one cycle over the mean length of the cycle. One unit of probability is followed from that state until it returns.
/// Amounts too small to follow are dropped, and a bound on their return time goes into the error.
/// </summary>
internal static class RegenerationCycle
{
    // The error that the flow left behind may give to a state's share of the time.
    private const double StateError = 1e-26;
    private const double LeastFlow = 1e-120, MostWork = 2e9;
    private const int MostRounds = 5000;

    /// <summary>Null if the system is not of that kind.</summary>
    public static KernelLongRun? LongRun(RenewalModel model, int stateCount)
    {
        if (Array.Exists(model.Top.Chains, chain => chain.Pause is not null))
        {
            return null;
        }

        var (graph, solutions) = (model.Top, SubordinatedSolutions.Of(model));
        var components = StrongComponents.Find(model.Process.RowStart, model.Process.Targets, model.Cancellation);
        int home = graph.Chains
            .SelectMany(
                chain => chain.States.Index().Where(node => chain.IsEntry[node.Index]).Select(node => (Node: chain.First + node.Index, State: node.Item)))
            .Where(entry => components.IsClosed(components.ComponentOf[entry.State])).MinBy(entry => entry.State).Node;
        var (regenerations, longest) = ReturnBound.Of(graph, solutions, home);
        double negligible = StateError * 1e-5 / regenerations;
        if (!(negligible >= LeastFlow))
        {
            return null;
        }

        var sparse = solutions.OfType<UniformizedSolution>().ToList();
        sparse.ForEach(solution => solution.Negligible = negligible);
        var totals = new LongRunTotals(model, stateCount);
        double[] pending = new double[graph.NodeCount];
        pending[home] = 1;
        Visit visit = totals.AddValue;
        Action<int, double> leave = (node, flow) => pending[node] += node == home ? 0 : flow;
        List<StateChance> arrivals = [];
        int rounds = 0;
        for (bool moved = true; moved; rounds++)
        {
            model.Cancellation.ThrowIfCancellationRequested();
            if (rounds > MostRounds || sparse.Sum(solution => solution.Work) > MostWork)
            {
                return null;
            }

            moved = false;
            for (int node = 0; node < pending.Length; node++)
            {
                if (pending[node] > negligible)
                {
                    var chain = graph.Chains[graph.ChainOf[node]];
                    for (arrivals.Clear(); node < chain.First + chain.Size; node++)
                    {
                        if (pending[node] > negligible)
                        {
                            arrivals.Add(new(node - chain.First, pending[node]));
                            pending[node] = 0;
                        }
                    }

                    solutions[graph.ChainOf[--node]].Follow(CollectionsMarshal.AsSpan(arrivals), visit, leave);
                    moved = true;
                }
            }
        }

        // A clock runs out at most once in a regeneration.
        double length = totals.Normalize(), missedFirings = (pending.Sum() + sparse.Sum(solution => solution.Dropped.Flow)) * regenerations / length;
        double missedTime = (missedFirings * longest) + (sparse.Sum(solution => solution.Dropped.Time) / length);
        return totals.Finish((2 * rounds * SubordinatedSolutions.ErrorOf(model, solutions)) + missedTime, missedTime, missedFirings);
    }
}
