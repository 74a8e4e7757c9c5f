using PetriRel.Nets;

namespace PetriRel.Parts;

/// <summary>The split of a net into parts. Two transitions are in one part if one changes a place that the other reads.</summary>
internal sealed class NetSplit
{
    private readonly Net net;

    // Union-find over the places. Those that no transition changes stay alone.
    private readonly int[] parents, sizes;

    public NetSplit(Net net)
    {
        (this.net, parents, sizes) = (net, [.. Enumerable.Range(0, net.PlaceNames.Count)], [.. net.PlaceNames.Select(_ => 1)]);
        HashSet<int> changed = [.. net.Transitions.SelectMany(own => own.Inputs.Concat(own.Outputs).Select(arc => arc.Place).Where(own.Changes))];
        int widest = 0;
        foreach (var transition in net.Transitions)
        {
            int[] roots = [.. Read(transition).Where(changed.Contains).Select(Root).Distinct().OrderByDescending(root => sizes[root])];
            (Link, widest) = roots.Length > 1 && sizes[roots[1]] > widest ? (transition.Definition.Path ?? transition.Name, sizes[roots[1]]) : (Link, widest);
            foreach (int root in roots.Skip(1))
            {
                (parents[root], sizes[roots[0]]) = (roots[0], sizes[roots[0]] + sizes[root]);
            }
        }

        Groups = [.. net.Transitions.GroupBy(own => Read(own).Where(changed.Contains).Select(Root).DefaultIfEmpty(-1).First()).Select(group => group.ToList())];
        IsChanged = changed.Contains;
    }

    /// <summary>The transitions of each part.</summary>
    public List<List<NetTransition>> Groups { get; }

    public Func<int, bool> IsChanged { get; }

    /// <summary>The transition that joins the most places which would otherwise be apart.</summary>
    public string? Link { get; }

    /// <summary>One part as a net. Its rewards pay only their impulses.</summary>
    public (Net Net, int[] Places) NetOf(List<NetTransition> transitions, ILookup<string, Impulse> impulses)
    {
        int[] places = [.. transitions.SelectMany(Read).Distinct().Order()];
        var whole = net.Definition;
        return (net.Derived(new()
        {
            Places = Array.ConvertAll(places, place => whole.Places[place]),
            Transitions = transitions.ConvertAll(own => own.Definition),
            Rewards = [.. whole.Rewards.Select(reward => reward with { Value = new("0") })],
            Impulses = [.. transitions.SelectMany(own => impulses[own.Name])],
        }), places);
    }

    /// <summary>The places that a transition names, even where these parameters make that idle.</summary>
    private IEnumerable<int> Read(NetTransition transition) =>
        net.PlacesNamedBy(transition.Definition).Concat(transition.Impulses.SelectMany(impulse => impulse.Price.Places));

    private int Root(int place)
    {
        while (parents[place] != place)
        {
            place = parents[place];
        }

        return place;
    }
}
