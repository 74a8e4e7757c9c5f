using System.Numerics;
using PetriRel.Numerics.Markov;

namespace PetriRel.Reachability.Analysis;

/// <summary>A set of markings that all lead to each other and to no other.</summary>
/// <param name="First">The one nearest to the initial marking.</param>
/// <param name="Size">How many there are.</param>
/// <param name="IsTimeless">Whether all are vanishing.</param>
internal readonly record struct TerminalSet(int First, int Size, bool IsTimeless);

/// <summary>
/// What the strong components say of a graph. Whatever lies beyond an unexplored marking is taken to be possible,
/// so on a part of a graph every fault found is real. Each marking given is the nearest of its kind.
/// </summary>
internal sealed class ComponentAnalysis
{
    private readonly ReachabilityGraph graph;
    private readonly CancellationToken cancellation;

    public ComponentAnalysis(ReachabilityGraph graph, CancellationToken cancellation)
    {
        (this.graph, this.cancellation) = (graph, cancellation);
        Components = StrongComponents.Find(graph.RowStart, graph.Targets, cancellation);
        for (int component = 0; component < Components.Count; component++)
        {
            if (Components.IsClosed(component) && Components.Members(component) is var members && graph.IsExplored(members[0]))
            {
                bool timeless = true;
                for (int index = 0; timeless && index < members.Length; index++)
                {
                    timeless = graph.IsVanishing(members[index]);
                }

                Terminals.Add(new(members[0], members.Length, timeless));
            }
        }

        Terminals.Sort((a, b) => a.First.CompareTo(b.First));
    }

    public StrongComponents Components { get; }

    /// <summary>The terminal components, nearest first.</summary>
    public List<TerminalSet> Terminals { get; } = [];

    /// <summary>A marking from which the initial one cannot be reached; null if there is none.</summary>
    public int? NoReturn()
    {
        ulong[] returns = Ahead(_ => 0, initial: 1);
        for (int marking = 0; marking < graph.MarkingCount; marking++)
        {
            if (returns[Components.ComponentOf[marking]] == 0)
            {
                return marking;
            }
        }

        return null;
    }

    /// <summary>For each transition, a marking from which it can never fire: 0 for a dead transition, and null for a live one.</summary>
    public int?[] NeverAgain()
    {
        int?[] witnesses = new int?[graph.Net.Transitions.Count];
        for (int first = 0; first < witnesses.Length; first += 64)
        {
            ulong[] canFire = Ahead(transition => (uint)(transition - first) < 64 ? 1UL << transition : 0, initial: 0);
            ulong open = ulong.MaxValue >> Math.Max(0, first + 64 - witnesses.Length);
            for (int marking = 0; marking < graph.MarkingCount && open != 0; marking++)
            {
                ulong possible = canFire[Components.ComponentOf[marking]];
                for (ulong lost = open & ~possible; lost != 0; lost &= lost - 1)
                {
                    witnesses[first + BitOperations.TrailingZeroCount(lost)] = marking;
                }

                open &= possible;
            }
        }

        return witnesses;
    }

    /// <summary>For each component, the union of the bits of all that it can reach: firings, and the initial marking.</summary>
    private ulong[] Ahead(Func<int, ulong> bitsOfTransition, ulong initial)
    {
        ulong[] bits = [.. Enumerable.Range(0, graph.Net.Transitions.Count).Select(bitsOfTransition)], ahead = new ulong[Components.Count];
        var componentOf = Components.ComponentOf;
        ahead[componentOf[0]] = initial;
        for (int component = 0; component < ahead.Length; component++)
        {
            cancellation.ThrowIfCancellationRequested();
            ulong union = ahead[component];
            bool closed = Components.IsClosed(component);
            foreach (int marking in Components.Members(component))
            {
                union |= graph.IsExplored(marking) ? 0 : ulong.MaxValue;
                for (int edge = graph.RowStart[marking]; edge < graph.RowStart[marking + 1]; edge++)
                {
                    union |= bits[graph.Firings[edge].Transition] | (closed ? 0 : ahead[componentOf[graph.Targets[edge]]]);
                }
            }

            ahead[component] = union;
        }

        return ahead;
    }
}
