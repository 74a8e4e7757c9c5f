namespace PetriRel.Kernels;

/// <summary>A process with some of its moves left out.</summary>
/// <param name="Process">What is still reachable.</param>
/// <param name="Origins">Each state's number in the whole process.</param>
/// <param name="IsEnd">The states whose moves are all left out.</param>
internal sealed record ProcessPart(ClockedProcess Process, int[] Origins, bool[] IsEnd)
{
    public static ProcessPart Whole(ClockedProcess process) => new(process, [.. Enumerable.Range(0, process.StateCount)], new bool[process.StateCount]);

    public T[] Lift<T>(IReadOnlyList<T> values) => Array.ConvertAll(Origins, origin => values[origin]);

    /// <summary>Ends at the stop states, and wherever no wanted state can be reached. Either may be null.</summary>
    public ProcessPart EndingAt(bool[]? stop, bool[]? wanted, CancellationToken cancellation) =>
        (stop is null ? this : Keeping(Lift(stop), (_, _) => true, cancellation)).WithoutHopeless(wanted, cancellation);

    public bool AllMoves(Func<int, Move, bool> holds)
    {
        for (int state = 0; state < Process.StateCount; state++)
        {
            foreach (var move in Process.Moves(state))
            {
                if (!holds(state, move))
                {
                    return false;
                }
            }
        }

        return true;
    }

    public ProcessPart WithoutHopeless(bool[]? wanted, CancellationToken cancellation)
    {
        bool[] ends = wanted is null ? IsEnd : [.. Process.CanReach(state => wanted[Origins[state]]).Zip(IsEnd, (hopeful, isEnd) => isEnd || !hopeful)];
        return ends.SequenceEqual(IsEnd) ? this : Keeping(ends, (_, _) => true, cancellation);
    }

    public ProcessPart Keeping(bool[] ends, Func<int, Move, bool> isKept, CancellationToken cancellation)
    {
        var builder = new ProcessBuilder<int>(Process.Clocks);
        foreach (var start in Process.Initial)
        {
            builder.Start(start.State, start.Chance);
        }

        void ListMoves(int state) =>
            builder.AddMoves(Process, state, move => move.Target, weightOf: move => ends[state] || !isKept(state, move) ? 0 : move.Weight);
        var kept = builder.Build(ListMoves, Process.WeightError, int.MaxValue, cancellation);
        return new(kept, [.. builder.States.Select(state => Origins[state])], [.. builder.States.Select(state => ends[state])]);
    }
}
