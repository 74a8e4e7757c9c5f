using System.Runtime.InteropServices;

namespace PetriRel.Reachability.Analysis;

/// <summary>
/// Finds the minimal ways to fail: the multisets of firings that lead to a down marking and hold no smaller one that does.
/// The search is breadth first, so whatever it finds is minimal even if it runs out of work, and no shorter way is missed.
/// </summary>
internal sealed class FailureSearch
{
    private const int MostWays = 1000;
    private const int MostCounts = 8_000_000;
    private const long MostComparisons = 100_000_000;

    private readonly List<Label> labels = [new(0, -1, -1, 0, 0, 0, -1)];
    private readonly List<Tally> tallies = [];
    private readonly List<Label> failures = [];
    private readonly List<int[]> ways = [];
    private readonly int[] latestAt;
    private long comparisons;

    public FailureSearch(ReachabilityGraph graph, bool[] down, CancellationToken cancellation)
    {
        latestAt = new int[graph.MarkingCount];
        latestAt.AsSpan(1).Fill(-1);
        IsComplete = true;
        int nearest = Array.IndexOf(down, true);
        if (nearest <= 0)
        {
            IsComplete = nearest == 0 || graph.IsComplete;
            ways.AddRange(nearest == 0 ? [[]] : []);
            return;
        }

        for (int index = 0; index < labels.Count; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (ways.Count >= MostWays || tallies.Count > MostCounts || comparisons > MostComparisons || !graph.IsExplored(labels[index].Marking))
            {
                // No way is shorter than a shortest one, so that is minimal too.
                IsComplete = false;
                ways.AddRange(ways.Count == 0 ? [graph.PathTo(nearest)] : []);
                return;
            }

            for (int edge = graph.RowStart[labels[index].Marking]; edge < graph.RowStart[labels[index].Marking + 1]; edge++)
            {
                Extend(index, graph.Firings[edge].Transition, graph.Targets[edge], down[graph.Targets[edge]]);
            }
        }
    }

    /// <summary>For each way, one order in which its transitions can fire. The shortest come first.</summary>
    public IReadOnlyList<int[]> Ways => ways;

    public bool IsComplete { get; }

    private void Extend(int parent, int transition, int marking, bool fails)
    {
        var label = WithFiring(parent, transition, marking);
        if (IsNeedless(label))
        {
            CollectionsMarshal.SetCount(tallies, label.Start);
        }
        else if (fails)
        {
            failures.Add(label);
            Stack<int> way = [];
            for (; label.Parent >= 0; label = labels[label.Parent])
            {
                way.Push(label.Transition);
            }

            ways.Add([.. way]);
        }
        else
        {
            latestAt[marking] = labels.Count;
            labels.Add(label);
        }
    }

    private Label WithFiring(int parent, int transition, int marking)
    {
        var before = labels[parent];
        int start = tallies.Count, next = before.Start;
        for (; next < before.End && tallies[next].Transition < transition; next++)
        {
            tallies.Add(tallies[next]);
        }

        tallies.Add(new(transition, next < before.End && tallies[next].Transition == transition ? tallies[next++].Count + 1 : 1));
        for (; next < before.End; next++)
        {
            tallies.Add(tallies[next]);
        }

        return new(marking, parent, transition, start, tallies.Count, before.Signature | (1UL << transition), latestAt[marking]);
    }

    /// <summary>Whether some of its firings already reach the same marking, or already fail.</summary>
    private bool IsNeedless(in Label label)
    {
        for (int rival = label.EarlierHere; rival >= 0; rival = labels[rival].EarlierHere)
        {
            if (Holds(label, labels[rival]))
            {
                return true;
            }
        }

        foreach (ref var failure in CollectionsMarshal.AsSpan(failures))
        {
            if (Holds(label, failure))
            {
                return true;
            }
        }

        return false;
    }

    private bool Holds(in Label whole, in Label part)
    {
        comparisons++;
        if ((part.Signature & ~whole.Signature) != 0)
        {
            return false;
        }

        int found = part.Start;
        comparisons += whole.End - whole.Start;
        for (int next = whole.Start; next < whole.End && found < part.End; next++)
        {
            found += tallies[next].Transition == tallies[found].Transition && tallies[next].Count >= tallies[found].Count ? 1 : 0;
        }

        return found == part.End;
    }

    private readonly record struct Tally(int Transition, int Count);

    /// <summary>One multiset of firings that reaches a marking.</summary>
    /// <param name="Marking">The marking reached.</param>
    /// <param name="Parent">The label without the last firing.</param>
    /// <param name="Transition">The last firing.</param>
    /// <param name="Start">Where its tallies start; they go by rising transition.</param>
    /// <param name="End">Where they end.</param>
    /// <param name="Signature">A bit for each transition fired, modulo 64, which settles most comparisons.</param>
    /// <param name="EarlierHere">The previous label of the same marking, or -1.</param>
    private readonly record struct Label(int Marking, int Parent, int Transition, int Start, int End, ulong Signature, int EarlierHere);
}
