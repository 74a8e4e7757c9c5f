using PetriRel.Numerics.Markov;

namespace PetriRel.Kernels;

/// <summary>Which states of a process lead to which.</summary>
internal static class ProcessPaths
{
    /// <summary>The states from which a goal can be reached, the goals included, by moves that are allowed.</summary>
    public static bool[] CanReach(this ClockedProcess process, Func<int, bool> isGoal, Func<Move, bool>? allowed = null)
    {
        List<int> rowStart = [0], targets = [];
        for (int state = 0; state < process.StateCount; state++)
        {
            foreach (var move in process.Moves(state))
            {
                if (allowed?.Invoke(move) != false)
                {
                    targets.Add(move.Target);
                }
            }

            rowStart.Add(targets.Count);
        }

        bool[] reaches = new bool[process.StateCount];
        new RateMatrix([.. rowStart], [.. targets], new double[targets.Count]).Transposed()
            .Reach(Enumerable.Range(0, process.StateCount).Where(isGoal)).ForEach(state => reaches[state] = true);
        return reaches;
    }
}
