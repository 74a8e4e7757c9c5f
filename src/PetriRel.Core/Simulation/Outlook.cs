using PetriRel.Nets;
using PetriRel.Simulation.Engine;

namespace PetriRel.Simulation;

/// <summary>Finds the markings from which some goal can no longer be reached. Its searches take a small share of the work, and of the memory.</summary>
/// <param name="net">The net.</param>
/// <param name="isGoal">Whether a tangible marking is a goal.</param>
/// <param name="meter">The work of the histories that ask.</param>
internal sealed class Outlook(Net net, Func<int[], bool> isGoal, WorkMeter meter)
{
    private const int MostNumbers = 1_000_000, WorkBetweenSearches = 24;

    private readonly HashSet<int[]> hopeless = new(SameItems<int>.Instance);
    private readonly int[] current = new int[net.PlaceNames.Count];
    private long nextSearch;

    /// <summary>False only if no firing sequence leads from a marking to a goal.</summary>
    public bool MayReach(Marking marking) => (hopeless.Count == 0 && meter.Work < nextSearch) || Look(marking);

    private bool Look(Marking marking)
    {
        marking.Tokens.CopyTo(current);
        meter.Spend(4 + (current.Length / 4));
        if (hopeless.Contains(current) || meter.Work < nextSearch)
        {
            return !hopeless.Contains(current);
        }

        MarkingSearch search = new(net, current);
        bool mayReach = Search(search, 500 + (meter.Work / WorkBetweenSearches));
        hopeless.UnionWith(mayReach || (long)hopeless.Count * current.Length > MostNumbers ? [] : search.Found.Keys);
        nextSearch = meter.Work + (mayReach ? WorkBetweenSearches * (16 + search.Work) : 0);
        meter.Spend(WorkMeter.Ticks * search.Work);
        return mayReach;
    }

    private bool Search(MarkingSearch search, long mostWork)
    {
        for (int index = 0; index < search.Found.Count; index++)
        {
            search.Successors(index, out bool vanishing);
            if ((!vanishing && isGoal(search.Found.GetAt(index).Key)) || search.Work > mostWork || (long)search.Found.Count * current.Length > MostNumbers)
            {
                return true;
            }
        }

        return false;
    }
}
