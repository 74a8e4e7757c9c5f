namespace PetriRel.Kernels;

/// <summary>Which states of a process lead to which.</summary>
internal static class ProcessPaths
{
    /// <summary>The states from which a goal can be reached, the goals included, by moves that are allowed.</summary>
    public static bool[] CanReach(this ClockedProcess process, Func<int, bool> isGoal, Func<Move, bool>? allowed = null)
    {
        void ForEachMove(Action<int, int> visit)
        {
            for (int state = 0; state < process.StateCount; state++)
            {
                foreach (var move in process.Moves(state))
                {
                    if (allowed?.Invoke(move) != false)
                    {
                        visit(state, move.Target);
                    }
                }
            }
        }

        int[] start = new int[process.StateCount + 2];
        ForEachMove((_, target) => start[target + 2]++);
        for (int index = 2; index < start.Length; index++)
        {
            start[index] += start[index - 1];
        }

        int[] sources = new int[start[^1]];
        ForEachMove((source, target) => sources[start[target + 1]++] = source);

        bool[] reaches = [.. Enumerable.Range(0, process.StateCount).Select(isGoal)];
        var open = new Stack<int>(Enumerable.Range(0, process.StateCount).Where(state => reaches[state]));
        while (open.TryPop(out int state))
        {
            foreach (int source in sources.AsSpan(start[state]..start[state + 1]))
            {
                if (!reaches[source])
                {
                    reaches[source] = true;
                    open.Push(source);
                }
            }
        }

        return reaches;
    }
}
