using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using PetriRel.Nets;
using PetriRel.Reachability.Graphs;
using PetriRel.Reachability.Storage;

namespace PetriRel.Reachability.Exploration;

/// <summary>Lists the firings of a run of markings. It only reads what is shared, so slices work side by side.</summary>
internal sealed class Slice(Net net, FiringPlan plan, MarkingTable table, CodedList<Firing> labels, Func<int, bool>? isAtDepthLimit)
{
    private const int Longest = 512;
    private const int Shortest = 4;
    private const int MostWordsWanted = 1 << 18;

    private readonly int width = table.Store.Layout.Words;
    private readonly int[] tokens = new int[net.PlaceNames.Count];
    private readonly ulong[] unpacked = new ulong[table.Store.Layout.Words];
    private readonly List<(int Place, int Tokens)> marked = [];
    private readonly int[] successor = new int[net.PlaceNames.Count];
    private readonly ulong[] candidates = new ulong[plan.AllSteps.Length];
    private readonly int[] rowEnds = new int[Longest];
    private readonly MarkingKind[] kinds = new MarkingKind[Longest];

    // Most steps fire with the intensity that they had last time, which saves looking up its code.
    private readonly double[] lastIntensity = new double[plan.Steps.Length];
    private readonly ushort[] lastCode = new ushort[plan.Steps.Length];
    private ulong[] packed = [];
    private ulong[] hashes = [];
    private int[] targets = [];
    private ushort[] codes = [];
    private int[] openEdges = [];
    private int openCount;
    private int markingCount;
    private int edgeCount;

    /// <summary>For each marking, where its firings end in this slice.</summary>
    public Span<int> RowEnds => rowEnds.AsSpan(0, markingCount);

    public ReadOnlySpan<MarkingKind> Kinds => kinds.AsSpan(0, markingCount);

    /// <summary>The marking that each firing leads to, once <see cref="Resolve"/> has run.</summary>
    public Span<int> Targets => targets.AsSpan(0, edgeCount);

    /// <summary>The code of each firing, but for those in <see cref="Uncoded"/>.</summary>
    public ReadOnlySpan<ushort> Codes => codes.AsSpan(0, edgeCount);

    public List<(int Edge, Firing Firing)> Uncoded { get; } = [];

    /// <summary>A marking that the layout cannot hold. If there is one, the slice is void.</summary>
    public int[]? Overflow { get; private set; }

    /// <summary>What the token game refused. It waits here so that the first in the markings' order is the one raised.</summary>
    public ExceptionDispatchInfo? Failure { get; private set; }

    /// <summary>The most markings in a slice: fewer where each may have many long successors.</summary>
    public static int Length(FiringPlan plan, MarkingLayout layout) => Math.Clamp(MostWordsWanted / layout.Words / (plan.Steps.Length + 1), Shortest, Longest);

    /// <summary>Numbers the targets that were not found, and notes for each new marking which of the slice's led to it. For one thread at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Resolve(List<int> finders)
    {
        _ = table.Warm(hashes.AsSpan(0, openCount));
        int row = 0;
        for (int index = 0; index < openCount; index++)
        {
            int edge = openEdges[index], next = table.Store.Count;
            if ((targets[edge] = table.FindOrAdd(packed.AsSpan(index * width, width), hashes[index])) == next)
            {
                while (rowEnds[row] <= edge)
                {
                    row++;
                }

                finders.Add(row);
            }
        }
    }

    public void Expand(int first, int end)
    {
        (markingCount, edgeCount, Overflow) = (0, 0, null);
        Uncoded.Clear();
        try
        {
            for (int marking = first; marking < end && Overflow is null; marking++)
            {
                MakeRoom();
                kinds[markingCount] = ListFirings(marking);
                rowEnds[markingCount++] = edgeCount;
            }

            table.FindMost(packed, hashes, Targets);
            GatherOpen();
        }
        catch (Exception problem) when (problem is InputException or UnsolvableException or OutOfMemoryException)
        {
            Failure = ExceptionDispatchInfo.Capture(problem);
        }
    }

    /// <summary>Moves the targets that were not found to the front, so that the one thread that numbers them reads little.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void GatherOpen()
    {
        int count = 0;
        for (int edge = 0; edge < edgeCount; edge++)
        {
            openEdges[count] = edge;
            count += targets[edge] >>> 31;
        }

        for (int index = 0; index < count; index++)
        {
            hashes[index] = hashes[openEdges[index]];
            for (int word = 0; word < width; word++)
            {
                packed[(index * width) + word] = packed[(openEdges[index] * width) + word];
            }
        }

        openCount = count;
    }

    private void MakeRoom()
    {
        if (edgeCount + plan.Steps.Length > targets.Length)
        {
            int capacity = edgeCount + (edgeCount / 2) + plan.Steps.Length;
            Array.Resize(ref packed, checked(capacity * width));
            Array.Resize(ref codes, capacity);
            (hashes, targets, openEdges) = (new ulong[capacity], new int[capacity], new int[capacity]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private MarkingKind ListFirings(int marking)
    {
        var source = table.Store[marking];
        int[] held = tokens;
        ulong[] open = candidates;
        table.Store.Layout.Unpack(source, unpacked, held);
        for (int word = 0; word < open.Length; word++)
        {
            open[word] = plan.AllSteps[word];
        }

        if (plan.Triggered is { } triggered)
        {
            table.Store.Layout.ListMarked(source, marked);
            foreach (var (place, _) in marked)
            {
                foreach (int position in triggered[place])
                {
                    open[position / 64] |= 1UL << position;
                }
            }
        }

        // Without a branch: the shift gives all ones for an empty place.
        foreach (var blocker in plan.Blockers)
        {
            open[blocker.Word] &= ~(blocker.Steps & (ulong)((held[blocker.Place] - 1L) >> 63));
        }

        bool atLimit = isAtDepthLimit?.Invoke(marking) == true;
        int rank = FiringPlan.TimedRank;
        for (int word = 0; word < open.Length; word++)
        {
            for (ulong bits = open[word]; bits != 0; bits &= bits - 1)
            {
                int position = (word * 64) + BitOperations.TrailingZeroCount(bits);
                var step = plan.Steps[position];
                if (step.Rank < rank)
                {
                    return MarkingKind.Vanishing;
                }

                double intensity = step.PlainIntensity > 0 ? step.PlainIntensity : net.Intensity(step.Transition, held);
                if (intensity == 0)
                {
                    continue;
                }

                rank = step.Rank;
                if (atLimit && rank == FiringPlan.TimedRank)
                {
                    return MarkingKind.Unexplored;
                }

                Fire(step, source, packed.AsSpan(edgeCount * width, width));
                if (intensity != lastIntensity[position])
                {
                    LookUpCode(position, new(step.Transition, intensity));
                }

                codes[edgeCount++] = lastCode[position];
            }
        }

        return rank == FiringPlan.TimedRank ? MarkingKind.Tangible : MarkingKind.Vanishing;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Fire(FiringPlan.Step step, ReadOnlySpan<ulong> source, Span<ulong> target)
    {
        bool fits = true;
        foreach (var limit in step.Limits)
        {
            fits &= tokens[limit.Place] <= limit.Most;
        }

        if (!fits || step.Changes is null)
        {
            FireUnpacked(step.Transition, target);
            return;
        }

        for (int word = 0; word < source.Length; word++)
        {
            target[word] = source[word];
        }

        foreach (var change in step.Changes)
        {
            target[change.Word] += change.Addend;
        }
    }

    private void FireUnpacked(int transition, Span<ulong> target)
    {
        net.Fire(transition, tokens, successor);
        if (!table.Store.Layout.TryPack(successor, target))
        {
            Overflow ??= [.. successor];
        }
    }

    private void LookUpCode(int position, Firing firing)
    {
        if (labels.TryGetCode(firing, out ushort code))
        {
            (lastIntensity[position], lastCode[position]) = (firing.Intensity, code);
        }
        else
        {
            Uncoded.Add((edgeCount, firing));
        }
    }
}
