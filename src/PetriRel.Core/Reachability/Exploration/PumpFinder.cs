using PetriRel.Nets;
using PetriRel.Reachability.Graphs;
using PetriRel.Reachability.Storage;

namespace PetriRel.Reachability.Exploration;

/// <summary>
/// Looks for a marking that covers one of its ancestors, as Karp and Miller do. Guards, inhibitors and priorities can spoil such a pair,
/// so it counts only once the firings between the two are proved to repeat for ever. A sample is searched, so the cost stays small.
/// </summary>
internal sealed class PumpFinder(Net net, MarkingStore store, GrowingArray<int> parents, bool timelessOnly)
{
    private const int FirstMarkingsTried = 256;
    private const int SampleSize = 128;
    private const int ShortReach = 64;
    private const int ProofsPerMarking = 4;

    private readonly Firing[] firings = new Firing[net.Transitions.Count];
    private readonly List<(int Place, int Tokens)> marked = [];
    private readonly bool[] knownToGrow = new bool[net.PlaceNames.Count];

    /// <summary>Searches the markings from a given one on, and adds each pump that shows a further place to grow.</summary>
    public void Search(int from, List<Pump> pumps)
    {
        if (net.AddsNoTokens)
        {
            return;
        }

        pumps.ForEach(pump => Array.ForEach(pump.Places, place => knownToGrow[place] = true));
        for (int marking = from; marking < store.Count; marking += marking < FirstMarkingsTried ? 1 : 1 + ((store.Count - from) / SampleSize))
        {
            Try(marking, ShortReach, pumps);
        }

        // In a wide net the places are sampled too, from another one each time.
        int stride = 1 + (knownToGrow.Length / (2 * SampleSize));
        for (int place = store.Count % stride; place < knownToGrow.Length && from < store.Count; place += stride)
        {
            Try(store.Fullest(place, from), ShortReach + (store.Count / knownToGrow.Length / 8), pumps);
        }
    }

    private void Try(int marking, int reach, List<Pump> pumps)
    {
        int proofs = 0;
        for (int ancestor = parents[marking]; ancestor >= 0 && reach-- > 0 && proofs < ProofsPerMarking; ancestor = parents[ancestor])
        {
            if (timelessOnly && (net.Firings(store.Unpack(ancestor), firings, out bool vanishing) == 0 || !vanishing))
            {
                return;
            }

            if (!Covers(marking, ancestor))
            {
                continue;
            }

            proofs++;
            int[] growth = store.Unpack(ancestor), end = store.Unpack(marking);
            for (int place = 0; place < growth.Length; place++)
            {
                growth[place] = end[place] - growth[place];
            }

            if (Repeats(ancestor, marking, growth))
            {
                int[] places = [.. Enumerable.Range(0, growth.Length).Where(place => growth[place] > 0)];
                Array.ForEach(places, place => knownToGrow[place] = true);
                pumps.Add(new(places, Path(0, ancestor), Path(ancestor, marking)));
                return;
            }
        }
    }

    /// <summary>Whether a marking has at least an ancestor's tokens, and more in a place not yet known to grow.</summary>
    private bool Covers(int marking, int ancestor)
    {
        store.Layout.ListMarked(store[ancestor], marked);
        if (marked.Exists(own => own.Tokens > store.Tokens(marking, own.Place)))
        {
            return false;
        }

        store.Layout.ListMarked(store[marking], marked);
        return marked.Exists(own => own.Tokens > store.Tokens(ancestor, own.Place) && !knownToGrow[own.Place]);
    }

    private bool Repeats(int ancestor, int marking, int[] growth)
    {
        for (; marking != ancestor; marking = parents[marking])
        {
            if (!new MarkingRay(net, store.Unpack(parents[marking]), growth).AlwaysFires(TransitionInto(marking)))
            {
                return false;
            }
        }

        return true;
    }

    private int[] Path(int ancestor, int marking)
    {
        Stack<int> path = [];
        for (; marking != ancestor; marking = parents[marking])
        {
            path.Push(TransitionInto(marking));
        }

        return [.. path];
    }

    private int TransitionInto(int marking)
    {
        int[] before = store.Unpack(parents[marking]), wanted = store.Unpack(marking), after = new int[before.Length];
        net.Firings(before, firings, out _);
        for (int index = 0; ; index++)
        {
            net.Fire(firings[index].Transition, before, after);
            if (after.AsSpan().SequenceEqual(wanted))
            {
                return firings[index].Transition;
            }
        }
    }
}
