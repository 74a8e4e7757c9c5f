using PetriRel.Renewal.Regeneration;

namespace PetriRel.Renewal.LongRuns;

/// <summary>Bounds the time from any regeneration state back to a chosen one, the home, from the shortest paths to it.</summary>
internal static class ReturnBound
{
    /// <summary>
    /// If every regeneration state leads home within d regenerations with a chance of at least p, the mean number until then is at most d / p.
    /// The bound is infinite if some state has no such path. The second result is the longest mean regeneration period.
    /// </summary>
    public static (double Regenerations, double Longest) Of(RegenerationGraph graph, SubordinatedSolution[] solutions, int home)
    {
        List<int> rowStart = [0], targets = [];
        List<double> chances = [];
        double longest = 0;
        void Leave(int target, double chance)
        {
            targets.Add(target);
            chances.Add(chance);
        }

        bool[] isEntry = [.. graph.Chains.SelectMany(chain => chain.IsEntry)];
        for (int node = 0; node < isEntry.Length; node++)
        {
            int chain = graph.ChainOf[node];
            longest = isEntry[node] && node != home ? Math.Max(longest, solutions[chain].QuickWaysOut(node - graph.Chains[chain].First, Leave)) : longest;
            rowStart.Add(targets.Count);
        }

        // Nearest first, so that a node adds up only ways that come closer with every step.
        var order = new Numerics.Markov.RateMatrix([.. rowStart], [.. targets], chances.ToArray()).Transposed().Reach([home]);
        double[] arrives = new double[isEntry.Length];
        int[] steps = new int[isEntry.Length];
        arrives[home] = 1;
        foreach (int node in order)
        {
            double chance = arrives[node];
            for (int entry = rowStart[node]; entry < rowStart[node + 1]; entry++)
            {
                chance += chances[entry] * arrives[targets[entry]];
                steps[node] = arrives[targets[entry]] > 0 ? Math.Max(steps[node], steps[targets[entry]] + 1) : steps[node];
            }

            arrives[node] = chance;
        }

        return (2.0 * (1 + steps.Max()) / arrives.Where((_, node) => isEntry[node]).Min(), longest);
    }
}
