using System.Runtime.InteropServices;
using PetriRel.Numerics.Markov;

namespace PetriRel.Reachability.Lumping;

/// <summary>
/// Splits blocks of states until the members of each have the same total weight of each kind of move into each block
/// (Buchholz, "Exact and ordinary lumpability in finite Markov chains"). Only the states beside a split are looked at again.
/// </summary>
/// <param name="process">The process.</param>
/// <param name="blockOf">The first blocks, numbered from 0. It is refined in place.</param>
/// <param name="stop">The states whose moves do not count, if any.</param>
internal sealed class Partition(ClockedProcess process, int[] blockOf, IReadOnlyList<bool>? stop)
{
    private const int MostPasses = 40;

    private readonly List<Move> moves = [];

    /// <summary>The most moves that have been added up into one.</summary>
    public int MostSummed { get; private set; }

    /// <summary>Returns false if there would be too many blocks, or the search for them would take too long.</summary>
    public bool Refine(int mostBlocks, CancellationToken cancellation)
    {
        var sources = new RateMatrix(process.RowStart, process.Targets, process.Weights).Transposed();
        List<(int Size, ulong Hash)> blocks = [.. new (int, ulong)[blockOf.Max() + 1]];
        Array.ForEach(blockOf, block => CollectionsMarshal.AsSpan(blocks)[block].Size++);
        List<int> open = [.. Enumerable.Range(0, blockOf.Length)];
        bool[] isOpen = new bool[blockOf.Length];
        for (long effort = (long)MostPasses * blockOf.Length; open.Count > 0;)
        {
            cancellation.ThrowIfCancellationRequested();
            if ((effort -= open.Count) < 0 || blocks.Count > mostBlocks)
            {
                return false;
            }

            var moved = Split(open, blocks);
            open.ForEach(state => isOpen[state] = false);
            open.Clear();
            foreach (int state in moved)
            {
                for (int edge = sources.RowStart[state] - 1; edge < sources.RowStart[state + 1]; edge++)
                {
                    int affected = edge < sources.RowStart[state] ? state : sources.Targets[edge];
                    if (!isOpen[affected] && blocks[blockOf[affected]].Size > 1)
                    {
                        isOpen[affected] = true;
                        open.Add(affected);
                    }
                }
            }
        }

        return blocks.Count <= mostBlocks && IsExact(blocks.Count);
    }

    /// <summary>
    /// A state's moves between blocks. They are summed in a fixed order, so that equal sums round alike. The result is valid until the next call.
    /// </summary>
    public ReadOnlySpan<Move> MovesOf(int state)
    {
        moves.Clear();
        foreach (var move in process.Moves(state))
        {
            if (stop?[state] != true && (move.Clock != Move.Exponential || move.Restarted != 0 || blockOf[move.Target] != blockOf[state]))
            {
                moves.Add(move with { Target = blockOf[move.Target] });
            }
        }

        var sorted = CollectionsMarshal.AsSpan(moves);
        sorted.Sort(static (a, b) => a.Target != b.Target ? a.Target - b.Target
            : a.Clock != b.Clock ? a.Clock - b.Clock : a.Restarted != b.Restarted ? a.Restarted - b.Restarted : a.Weight.CompareTo(b.Weight));
        int count = 0;
        foreach (var move in sorted)
        {
            bool isSame = count > 0 && sorted[count - 1] with { Weight = move.Weight } == move;
            sorted[isSame ? count - 1 : count++] = isSame ? move with { Weight = sorted[count - 1].Weight + move.Weight } : move;
        }

        MostSummed = Math.Max(MostSummed, sorted.Length - count + 1);
        return sorted[..count];
    }

    private static ulong Mixed(ulong hash, long value) => (hash = (hash ^ (ulong)value) * 0x9E3779B97F4A7C15) ^ (hash >> 29);

    private ulong HashOf(int state)
    {
        ulong hash = 1;
        foreach (var (target, weight, clock, restarted) in MovesOf(state))
        {
            hash = Mixed(Mixed(Mixed(Mixed(hash, target), clock), restarted), BitConverter.DoubleToInt64Bits(weight));
        }

        return hash;
    }

    /// <summary>
    /// Moves each state that differs from the rest of its block into a new block, and returns those states.
    /// If a whole block was checked, its largest group keeps the number.
    /// </summary>
    private List<int> Split(List<int> open, List<(int Size, ulong Hash)> blocks)
    {
        var found = open.ConvertAll(state => (Block: blockOf[state], Hash: HashOf(state)));
        Dictionary<(int Block, ulong Hash), int> counts = [], numbers = [];
        Dictionary<int, (int Seen, int Most, ulong Hash)> ofBlock = [];
        foreach (var key in found)
        {
            int count = ++CollectionsMarshal.GetValueRefOrAddDefault(counts, key, out _);
            ref var own = ref CollectionsMarshal.GetValueRefOrAddDefault(ofBlock, key.Block, out _);
            own = count > own.Most ? (own.Seen + 1, count, key.Hash) : (own.Seen + 1, own.Most, own.Hash);
        }

        foreach (var (block, (seen, _, hash)) in ofBlock)
        {
            blocks[block] = seen == blocks[block].Size ? (seen, hash) : blocks[block];
        }

        List<int> moved = [];
        foreach (var (state, key) in open.Zip(found).Where(pair => pair.Second.Hash != blocks[pair.Second.Block].Hash))
        {
            if (numbers.TryAdd(key, blocks.Count))
            {
                blocks.Add((counts[key], key.Hash));
            }

            CollectionsMarshal.AsSpan(blocks)[key.Block].Size--;
            blockOf[state] = numbers[key];
            moved.Add(state);
        }

        return moved;
    }

    /// <summary>Equal hashes only suggest that two states are alike; their moves are compared too.</summary>
    private bool IsExact(int count)
    {
        var ofBlock = new Move[]?[count];
        return Enumerable.Range(0, blockOf.Length).All(state => MovesOf(state) is var own && own.SequenceEqual(ofBlock[blockOf[state]] ??= own.ToArray()));
    }
}
