using System.Runtime.CompilerServices;

namespace PetriRel.Numerics.Markov;

/// <summary>Quick proofs of the common case, in which a chain is all one class. They read most moves not at all; false proves nothing.</summary>
internal static class Connectivity
{
    private const int Arrives = -1;

    /// <summary>True only if every state reaches every other. It expects each state to be numbered after one that leads to it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool IsSurelyIrreducible(RateMatrix moves)
    {
        int found = 1;
        for (int state = 0; state < found && found < moves.Count; state++)
        {
            foreach (int target in moves.Targets.AsSpan(moves.RowStart[state]..moves.RowStart[state + 1]))
            {
                found += target == found ? 1 : 0;
            }
        }

        return found == moves.Count && AllSurelyReachFirst(moves, 0);
    }

    /// <summary>True only if every state reaches the first by moves that have at least a share of their state's fastest rate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool AllSurelyReachFirst(RateMatrix moves, double share)
    {
        // Each search takes the lowest state first, and ends at one that is known to arrive. The others hold the last search that saw them.
        int[] mark = new int[moves.Count];
        mark[0] = Arrives;
        List<(int State, int Parent)> seen = [];
        PriorityQueue<int, int> open = new();
        long work = moves.Count;
        for (int origin = 1; origin < moves.Count; origin++)
        {
            if (mark[origin] == Arrives || LeadsOn(origin, 0))
            {
                mark[origin] = Arrives;
                continue;
            }

            seen.Clear();
            open.Clear();
            seen.Add((origin, -1));
            int at = 0;
            for (mark[origin] = origin; !LeadsOn(seen[at].State, origin, at);)
            {
                if (--work < 0 || !open.TryDequeue(out at, out _))
                {
                    return false;
                }
            }

            for (; at >= 0; at = seen[at].Parent)
            {
                mark[seen[at].State] = Arrives;
            }
        }

        return true;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        bool LeadsOn(int state, int search, int parent = -1)
        {
            double least = share == 0 ? 0 : share * moves.Fastest(state);
            for (int edge = moves.RowStart[state]; edge < moves.RowStart[state + 1]; edge++)
            {
                int target = moves.Targets[edge];
                if (share > 0 && moves.Rates[edge] < least)
                {
                    continue;
                }

                if (mark[target] == Arrives)
                {
                    return true;
                }

                if (search > 0 && mark[target] != search)
                {
                    mark[target] = search;
                    open.Enqueue(seen.Count, target);
                    seen.Add((target, parent));
                }
            }

            return false;
        }
    }
}
