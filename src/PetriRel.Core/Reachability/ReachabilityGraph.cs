using PetriRel.Nets;
using PetriRel.Reachability.Exploration;
using PetriRel.Reachability.Storage;
using QuikGraph;

namespace PetriRel.Reachability;

/// <summary>
/// The markings that a net can reach, vanishing ones included, and the firings between them. Markings are numbered breadth first
/// from the initial one, which is 0. The graph is immutable, and safe to share between threads.
/// </summary>
public sealed partial class ReachabilityGraph
{
    private readonly MarkingKind[] kinds;

    internal ReachabilityGraph(Net net, MarkingStore markings, MarkingKind[] kinds, int[] rowStart, int[] targets, CodedColumn<Firing> firings, IReadOnlyList<Pump> pumps)
    {
        (Net, Markings, this.kinds, RowStart, Targets, Firings, Pumps) = (net, markings, kinds, rowStart, targets, firings, pumps);
        IsComplete = true;
        foreach (var kind in kinds)
        {
            VanishingCount += (int)(kind & MarkingKind.Vanishing);
            IsComplete &= kind < MarkingKind.Unexplored;
        }
    }

    /// <summary>The number of markings.</summary>
    public int MarkingCount => kinds.Length;

    /// <summary>The number of markings in which time passes.</summary>
    public int TangibleCount => MarkingCount - VanishingCount;

    /// <summary>The number of markings in which an immediate fires.</summary>
    public int VanishingCount { get; }

    /// <summary>The number of pairs of a marking and a transition that can fire in it.</summary>
    public int EdgeCount => RowStart[^1];

    /// <summary>Whether every reachable marking is here with all its firings.</summary>
    public bool IsComplete { get; }

    /// <summary>The places, in the order in which <see cref="Tokens"/> lists them.</summary>
    public IReadOnlyList<string> PlaceNames => Net.PlaceNames;

    internal Net Net { get; }

    internal MarkingStore Markings { get; }

    internal int[] RowStart { get; }

    internal int[] Targets { get; }

    internal CodedColumn<Firing> Firings { get; }

    /// <summary>The proofs found that the net is unbounded.</summary>
    internal IReadOnlyList<Pump> Pumps { get; }

    /// <summary>Whether an immediate fires in a marking.</summary>
    public bool IsVanishing(int marking) => (kinds[marking] & MarkingKind.Vanishing) != 0;

    /// <summary>Whether all of a marking's firings are listed. If not, none is.</summary>
    public bool IsExplored(int marking) => kinds[marking] < MarkingKind.Unexplored;

    /// <summary>A marking's tokens in each place.</summary>
    public int[] Tokens(int marking)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)marking, (uint)MarkingCount, nameof(marking));
        return Markings.Unpack(marking);
    }

    /// <summary>A marking's marked places, as in <c>{upA: 1, queue: 3}</c>.</summary>
    public string Describe(int marking) => Net.Describe(Tokens(marking));

    /// <summary>The graph for QuikGraph's algorithms. It is a view: nothing is copied.</summary>
    public IVertexAndEdgeListGraph<int, FiringEdge> AsQuikGraph() => new QuikGraphView(this);

    /// <summary>The transitions of a shortest way from the initial marking to another.</summary>
    internal int[] PathTo(int marking)
    {
        // The numbering is breadth first, so the first edge into a marking is the one that found it, and it comes before that marking's row.
        Stack<int> path = [];
        int[] edgeInto = new int[marking + 1];
        for (int edge = 0, found = 0; found < marking; edge++)
        {
            if (Targets[edge] > found)
            {
                edgeInto[++found] = edge;
            }
        }

        for (int source = marking; marking > 0; marking = source)
        {
            path.Push(Firings[edgeInto[marking]].Transition);
            while (RowStart[source] > edgeInto[marking])
            {
                source--;
            }
        }

        return [.. path];
    }
}
