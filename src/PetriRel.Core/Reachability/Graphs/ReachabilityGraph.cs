using PetriRel.Nets;
using PetriRel.Reachability.Graphs;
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
    private readonly Lazy<int[]> foundFrom;

    internal ReachabilityGraph(
        Net net, MarkingStore markings, MarkingKind[] kinds, int[] rowStart, int[] targets, CodedColumn<Firing> firings, IReadOnlyList<Pump> pumps)
    {
        (Net, Markings, this.kinds, RowStart, Targets, Firings, Pumps) = (net, markings, kinds, rowStart, targets, firings, pumps);
        (foundFrom, IsComplete) = (new(FindSources), true);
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
        Stack<int> path = [];
        while (marking > 0)
        {
            int source = foundFrom.Value[marking];
            path.Push(Firings[Array.IndexOf(Targets, marking, RowStart[source])].Transition);
            marking = source;
        }

        return [.. path];
    }

    /// <summary>For each marking, the fewest firings that reach it.</summary>
    internal int[] Distances()
    {
        int[] distances = new int[MarkingCount];
        for (int marking = 1; marking < MarkingCount; marking++)
        {
            distances[marking] = distances[foundFrom.Value[marking]] + 1;
        }

        return distances;
    }

    /// <summary>For each transition, the most by which its rate or weight is off in any firing, relative to its size.</summary>
    internal double[] IntensityErrors()
    {
        double?[] uniform = [.. Net.Transitions.Select(transition => transition.Intensity.RelativeError)];
        double[] errors = Array.ConvertAll(uniform, error => error ?? 0);
        int[] tokens = new int[PlaceNames.Count];
        for (int marking = 0, end = Array.Exists(uniform, error => error is null) ? MarkingCount : 0; marking < end; marking++)
        {
            Markings.Unpack(marking, tokens);
            for (int edge = RowStart[marking]; edge < RowStart[marking + 1]; edge++)
            {
                int transition = Firings[edge].Transition;
                errors[transition] = uniform[transition] ?? Math.Max(errors[transition], Net.Transitions[transition].Intensity.RelativeErrorAt(tokens));
            }
        }

        return errors;
    }

    /// <summary>The same markings, with some made tangible and left without firings. Paths are to be read in the original.</summary>
    internal ReachabilityGraph Ending(Func<int, bool> ends)
    {
        MarkingKind[] changed = [.. kinds];
        int[] rowStart = new int[RowStart.Length];
        var (targets, firings) = (new GrowingArray<int>(), new CodedList<Firing>());
        for (int marking = 0; marking < MarkingCount; marking++)
        {
            changed[marking] = ends(marking) ? MarkingKind.Unexplored : kinds[marking];
            for (int edge = RowStart[marking]; edge < RowStart[marking + 1] && changed[marking] != MarkingKind.Unexplored; edge++)
            {
                targets.Add(Targets[edge]);
                firings.Add(Firings[edge]);
            }

            rowStart[marking + 1] = targets.Count;
        }

        return new(Net, Markings, changed, rowStart, targets.Release(), firings.Release(), Pumps);
    }

    /// <summary>The numbering is breadth first, so the first edge into a marking lies on a shortest way to it.</summary>
    private int[] FindSources()
    {
        int[] sources = new int[MarkingCount];
        for (int marking = 0, found = 0; found < MarkingCount - 1; marking++)
        {
            foreach (int target in Targets.AsSpan(RowStart[marking]..RowStart[marking + 1]))
            {
                if (target > found)
                {
                    sources[++found] = marking;
                }
            }
        }

        return sources;
    }
}
