using PetriRel.Kernels;
using QuikGraph;
using QuikGraph.Algorithms.Search;

namespace PetriRel.Reachability.Analysis;

/// <summary>A net's class, and what rules out the next simpler one.</summary>
/// <param name="Class">The class.</param>
/// <param name="Marking">Where it shows; -1 for a Markov net.</param>
/// <param name="Clocks">The general delays that are involved.</param>
/// <param name="Firing">The transition whose firing they outlive; null in the two simpler classes.</param>
internal sealed record ClassReason(ProcessClass Class, int Marking, IReadOnlyList<string> Clocks, string? Firing)
{
    /// <param name="graph">The graph, or a part of it.</param>
    /// <param name="traps">One marking of each timeless trap. The process is taken to end there.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static ClassReason Of(ReachabilityGraph graph, IReadOnlySet<int> traps, CancellationToken cancellation)
    {
        if (graph.Net.Transitions.All(transition => transition.Timing != Nets.Timing.General))
        {
            return new(ProcessClass.Markov, -1, [], null);
        }

        var space = new StateSpace(
            traps.Count == 0 && graph.IsComplete ? graph : graph.Ending(marking => traps.Contains(marking) || !graph.IsExplored(marking)), cancellation);
        var found = space.Classification;
        int marking = found.State < 0 ? -1 : space.MarkingOf(found.State);
        string? firing = found.Cause is not { } cause ? null
            : cause.Clock == Move.Exponential ? RateLeading(graph, marking, space.MarkingOf(cause.Target))
            : space.Process.Clocks[cause.Clock].Name;
        return new(found.Class, marking, [.. found.Clocks.Select(clock => space.Process.Clocks[clock].Name)], firing);
    }

    /// <summary>An exponential transition that leads from one tangible marking to another, through vanishing ones only.</summary>
    private static string RateLeading(ReachabilityGraph graph, int from, int to)
    {
        var view = graph.AsQuikGraph();
        bool Leads(FiringEdge first)
        {
            if (!graph.IsVanishing(first.Target))
            {
                return first.Target == to;
            }

            bool found = false;
            var search = new BreadthFirstSearchAlgorithm<int, FiringEdge>(
                null, view, new QuikGraph.Collections.Queue<int>(), new Dictionary<int, GraphColor>(), edges =>
                    edges.Where(edge => graph.IsVanishing(edge.Source)));
            search.DiscoverVertex += marking => found |= marking == to;
            search.Compute(first.Target);
            return found;
        }

        return view.OutEdges(from).Where((_, index) =>
            graph.Net.Transitions[graph.Firings[graph.RowStart[from] + index].Transition].Timing == Nets.Timing.Exponential).First(Leads).Transition;
    }
}
