using PetriRel.Numerics;

namespace PetriRel.Reachability.Lumping;

/// <summary>
/// A process in which the states that a question cannot tell apart are one, such as those that differ only in which of some like units has failed.
/// </summary>
/// <param name="Process">The lumped process.</param>
/// <param name="Members">For each of its states, one of those that it stands for.</param>
internal sealed record LumpedProcess(ClockedProcess Process, int[] Members)
{
    /// <summary>The coarsest ordinary lumping; null if too many states would be left.</summary>
    /// <param name="process">The process.</param>
    /// <param name="labels">Values for each state, which lumped states must share.</param>
    /// <param name="stop">The states at which the process is followed no further, if any.</param>
    /// <param name="mostStates">The most states that may be left.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static LumpedProcess? Of(
        ClockedProcess process, IEnumerable<IReadOnlyList<double>> labels, IReadOnlyList<bool>? stop, int mostStates, CancellationToken cancellation)
    {
        process = SharedClocks.Of(process);
        int[] blockOf = new int[process.StateCount];
        foreach (var label in labels.Prepend([.. blockOf.Select((_, state) => stop?[state] == true ? 1.0 : 0)]))
        {
            Dictionary<(int, double), int> numbers = [];
            for (int state = 0; state < blockOf.Length; state++)
            {
                numbers.TryAdd((blockOf[state], label[state]), numbers.Count);
                blockOf[state] = numbers[(blockOf[state], label[state])];
            }
        }

        var partition = new Partition(process, blockOf, stop);
        if (!partition.Refine(mostStates, cancellation))
        {
            return null;
        }

        int[] memberOf = new int[blockOf.Max() + 1];
        for (int state = 0; state < blockOf.Length; state++)
        {
            memberOf[blockOf[state]] = state;
        }

        var builder = new ProcessBuilder<int>(process.Clocks);
        foreach (var (state, chance) in process.Initial)
        {
            builder.Start(blockOf[state], chance);
        }

        void ListMoves(int block)
        {
            foreach (var move in partition.MovesOf(memberOf[block]))
            {
                builder.Add(move.Target, move.Weight, move.Clock, process.ClockSet(move.Restarted));
            }
        }

        // Two sums that are equal only once rounded are lumped too.
        var lumped = builder.Build(ListMoves, process.WeightError + (2 * partition.MostSummed * Estimate.RoundingUnit), int.MaxValue, cancellation);
        return new(lumped, [.. builder.States.Select(block => memberOf[block])]);
    }

    public T[] Lift<T>(IReadOnlyList<T> values) => Array.ConvertAll(Members, member => values[member]);
}
