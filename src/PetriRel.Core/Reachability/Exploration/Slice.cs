using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using PetriRel.Nets;
using PetriRel.Reachability.Storage;

namespace PetriRel.Reachability.Exploration;

/// <summary>Lists the firings of a run of markings. It only reads what is shared, so slices work side by side.</summary>
internal sealed class Slice(Net net, FiringPlan plan, MarkingTable table, CodedList<Firing> labels, Func<int, bool>? isAtDepthLimit)
{
    /// <summary>The most markings in a slice.</summary>
    public const int Length = 512;

    private readonly int width = table.Store.Layout.Words;
    private readonly int[] tokens = new int[net.PlaceNames.Count];
    private readonly int[] successor = new int[net.PlaceNames.Count];
    private readonly ulong[] candidates = new ulong[plan.AllSteps.Length];
    private readonly int[] rowEnds = new int[Length];
    private readonly MarkingKind[] kinds = new MarkingKind[Length];

    // Most steps fire with the intensity that they had last time, which saves looking up its code.
    private readonly double[] lastIntensity = new double[plan.Steps.Length];
    private readonly ushort[] lastCode = new ushort[plan.Steps.Length];
    private ulong[] packed = [];
    private ulong[] hashes = [];
    private int[] targets = [];
    private ushort[] codes = [];
    private int markingCount;
    private int edgeCount;

    /// <summary>For each marking, where its firings end in this slice.</summary>
    public Span<int> RowEnds => rowEnds.AsSpan(0, markingCount);

    public ReadOnlySpan<MarkingKind> Kinds => kinds.AsSpan(0, markingCount);

    /// <summary>The marking that each firing leads to; -1 for one that was not yet known.</summary>
    public Span<int> Targets => targets.AsSpan(0, edgeCount);

    /// <summary>The code of each firing, but for those in <see cref="Uncoded"/>.</summary>
    public ReadOnlySpan<ushort> Codes => codes.AsSpan(0, edgeCount);

    public List<(int Edge, Firing Firing)> Uncoded { get; } = [];

    /// <summary>A marking that the layout cannot hold. If there is one, the slice is void.</summary>
    public int[]? Overflow { get; private set; }

    /// <summary>What the token game refused. It waits here so that the first in the markings' order is the one raised.</summary>
    public ExceptionDispatchInfo? Failure { get; private set; }

    /// <summary>The number of the marking that a firing leads to, which is added if it is new. For one thread at a time.</summary>
    public int Resolve(int edge) => table.FindOrAdd(packed.AsSpan(edge * width, width), hashes[edge]);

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

            table.FindAll(packed, hashes, Targets);
        }
        catch (Exception problem) when (problem is InputException or UnsolvableException or OutOfMemoryException)
        {
            Failure = ExceptionDispatchInfo.Capture(problem);
        }
    }

    private void MakeRoom()
    {
        if (edgeCount + plan.Steps.Length > targets.Length)
        {
            int capacity = edgeCount + (edgeCount / 2) + plan.Steps.Length;
            Array.Resize(ref packed, checked(capacity * width));
            Array.Resize(ref codes, capacity);
            (hashes, targets) = (new ulong[capacity], new int[capacity]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private MarkingKind ListFirings(int marking)
    {
        var source = table.Store[marking];
        int[] held = tokens;
        ulong[] open = candidates;
        table.Store.Layout.Unpack(source, held);
        for (int word = 0; word < open.Length; word++)
        {
            open[word] = plan.AllSteps[word];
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
