using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PetriRel.Nets;
using PetriRel.Numerics.Planning;
using PetriRel.Reachability.Graphs;
using PetriRel.Reachability.Storage;

namespace PetriRel.Reachability.Exploration;

/// <summary>
/// Builds the reachability graph breadth first. Threads list the firings of a batch of markings, and then one thread numbers
/// the new markings in order, so the graph is the one that a plain queue would give.
/// </summary>
internal sealed class Explorer
{
    private const int SlicesPerBatch = 16;
    private const int FirstPumpSearch = 1024;
    private const int MarkingsPerReport = 1 << 16;

    // Repacking costs a pass over all markings. Once it has been paid for often, every place is widened.
    private const int CheapToRepack = 4096;
    private const int CostlyRepackingsAllowed = 6;

    private readonly Net net;
    private readonly ExplorationOptions options;
    private readonly GrowingArray<int> rowStart = new();
    private readonly GrowingArray<int> targets = new();
    private readonly CodedList<Firing> labels = new();
    private readonly GrowingArray<MarkingKind> kinds = new();
    private readonly GrowingArray<int> parents = new();
    private readonly GrowingArray<int>? depths;
    private readonly Slice?[] slices = new Slice?[SlicesPerBatch];
    private readonly List<Pump> pumps = [];
    private readonly List<int> finders = [];
    private MarkingTable table;
    private FiringPlan plan;
    private int costlyRepackings;
    private int searchedForPumps;

    private Explorer(Net net, ExplorationOptions options)
    {
        (this.net, this.options) = (net, options);
        var layout = MarkingLayout.Guess(net);
        (table, plan) = (new(new(layout)), new(net, layout));
        ulong[] initial = new ulong[layout.Words];
        layout.TryPack(net.InitialMarking, initial);
        table.FindOrAdd(initial, MarkingTable.Hash(initial));
        rowStart.Add(0);
        parents.Add(-1);
        depths = options.Depth is null ? null : new();
        depths?.Add(0);
    }

    private MarkingStore Store => table.Store;

    private int SliceLength => Slice.Length(plan, Store.Layout);

    /// <exception cref="TooManyMarkingsException">The net is unbounded, or passes a limit.</exception>
    /// <exception cref="InputException">A rate, weight or multiplicity is impossible in some marking.</exception>
    public static ReachabilityGraph Explore(Net net, ExplorationOptions options)
    {
        var explorer = new Explorer(net, options);
        try
        {
            explorer.Run();
            return explorer.Finish();
        }
        catch (OutOfMemoryException)
        {
            throw new TooManyMarkingsException(
                $"Memory ran out after {explorer.Store.Count} markings. {UnsolvableException.MemoryAdvice}", isUnbounded: false)
            { IsOutOfReach = true };
        }
    }

    private void Run()
    {
        int limit = Math.Min(options.MaxMarkings, MarkingTable.Capacity), reported = 0;
        while (kinds.Count < Store.Count)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            ExpandBatch();
            bool overLimit = Store.Count > limit;
            if (overLimit || (kinds.Count < Store.Count && Store.Count >= Math.Max(FirstPumpSearch, 2L * searchedForPumps)))
            {
                SearchForPumps();
                if ((overLimit && options.StopsAtLimit) || (pumps.Count > 0 && (overLimit || Store.Count >= options.SampleOfUnbounded)))
                {
                    return;
                }
            }

            if (overLimit)
            {
                throw TooMany($"more than {limit} markings, which is the limit (see --max-states)");
            }

            if (Store.Count - reported >= MarkingsPerReport)
            {
                options.Progress?.Invoke(reported = Store.Count);
            }
        }
    }

    private void ExpandBatch()
    {
        int first = kinds.Count, end = Math.Min(Store.Count, first + (SlicesPerBatch * SliceLength));
        int count = (end - first + SliceLength - 1) / SliceLength;
        if (count > 2 && options.Threads > 1)
        {
            ExpandSideBySide(first, end, count);
        }
        else
        {
            for (int index = 0; index < count; index++)
            {
                Expand(index, first, end);
            }
        }

        for (int index = 0; index < count; index++)
        {
            var slice = slices[index]!;
            slice.Failure?.Throw();
            if (slice.Overflow is { } marking)
            {
                Repack(marking);
                return;
            }

            Commit(slice);
        }
    }

    private void ExpandSideBySide(int first, int end, int count) => Numerics.OrderedParallel.For(count, index => Expand(index, first, end));

    private void Expand(int index, int first, int end)
    {
        var slice = slices[index] ??= new(net, plan, table, labels, depths is null ? null : IsAtDepthLimit);
        slice.Expand(first + (index * SliceLength), Math.Min(end, first + ((index + 1) * SliceLength)));
    }

    private bool IsAtDepthLimit(int marking) => depths![marking] >= options.Depth;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Commit(Slice slice)
    {
        Span<int> reached = slice.Targets, rowEnds = slice.RowEnds;
        if (targets.Count > Array.MaxLength - reached.Length)
        {
            throw TooMany($"more than {Array.MaxLength} firings, which is the limit");
        }

        finders.Clear();
        slice.Resolve(finders);
        foreach (int row in CollectionsMarshal.AsSpan(finders))
        {
            parents.Add(kinds.Count + row);
            depths?.Add(depths[kinds.Count + row] + (slice.Kinds[row] == MarkingKind.Vanishing ? 0 : 1));
        }

        int coded = 0;
        foreach (var (edge, firing) in slice.Uncoded)
        {
            labels.AddCodes(slice.Codes[coded..edge]);
            labels.Add(firing);
            coded = edge + 1;
        }

        foreach (ref int rowEnd in rowEnds)
        {
            rowEnd += targets.Count;
        }

        labels.AddCodes(slice.Codes[coded..]);
        targets.AddRange(reached);
        rowStart.AddRange(rowEnds);
        kinds.AddRange(slice.Kinds);
    }

    private void Repack(int[] marking)
    {
        costlyRepackings += Store.Count > CheapToRepack ? 1 : 0;
        var layout = Store.Layout.Widened(marking, everywhere: costlyRepackings > CostlyRepackingsAllowed);
        (table, plan) = (new(Store.Repacked(layout)), new(net, layout));
        Array.Clear(slices);
    }

    private void SearchForPumps()
    {
        // A depth limit ends every pump but one that takes no time.
        new PumpFinder(net, Store, parents, timelessOnly: depths is not null).Search(searchedForPumps, pumps);
        searchedForPumps = Store.Count;
        if (pumps.Count > 0 && options.SampleOfUnbounded is null)
        {
            throw new TooManyMarkingsException(Pump.Explain(pumps, net), isUnbounded: true);
        }
    }

    private TooManyMarkingsException TooMany(string what)
    {
        var grown = net.PlaceNames
            .Select((name, place) => (Name: name, Start: net.InitialMarking[place], Most: Store.Tokens(Store.Fullest(place), place)))
            .Where(place => place.Most > Math.Max(1, place.Start))
            .OrderByDescending(place => place.Most - place.Start)
            .Select(place => $"'{place.Name}' (to {place.Most} tokens)")
            .Take(3)
            .ToList();
        return new($"The net has {what}.{(grown.Count > 0 ? $" The places that grew most: {string.Join(", ", grown)}." : "")}", isUnbounded: false)
        {
            IsOutOfReach = options.MaxMarkings >= Policy.MaxStates,
        };
    }

    private ReachabilityGraph Finish()
    {
        var firings = new Firing[net.Transitions.Count];
        while (kinds.Count < Store.Count)
        {
            bool stuck = net.Firings(Store.Unpack(kinds.Count), firings, out bool vanishing) == 0;
            kinds.Add(stuck ? MarkingKind.Tangible : vanishing ? MarkingKind.Unexplored | MarkingKind.Vanishing : MarkingKind.Unexplored);
            rowStart.Add(targets.Count);
        }

        Store.Trim();
        return new(net, Store, kinds.ToArray(), rowStart.ToArray(), targets.Release(), labels.Release(), pumps);
    }
}
