using PetriRel.Expressions;

namespace PetriRel.Nets;

/// <summary>The part of a net that can affect a condition: the transitions that change what it reads, those that change what they read, and so on.</summary>
internal static class ConeOfInfluence
{
    /// <summary>The net without the other transitions, and without the arcs into the other places; null if that leaves out no transition.</summary>
    public static NetDefinition? Of(Net net, MarkingFunction condition)
    {
        HashSet<int> places = [.. condition.Places];
        HashSet<NetTransition> kept = [];
        bool Matters(NetTransition own) => own.Inputs.Concat(own.Outputs).Any(arc => places.Contains(arc.Place) && own.Changes(arc.Place));
        while (net.Transitions.Except(kept).Where(Matters).ToList() is [_, ..] more)
        {
            kept.UnionWith(more);
            places.UnionWith(
                more.SelectMany(own => own.Inputs.Concat(own.Inhibitors).Select(arc => arc.Place).Concat(own.Functions.SelectMany(read => read.Places))));
        }

        HashSet<string> names = [.. places.Select(place => net.PlaceNames[place])];
        TransitionDefinition Trimmed(TransitionDefinition own) => own with { Outputs = [.. own.Outputs.Where(arc => names.Contains(arc.Name.Text))] };
        return condition.ReadsDeadlock || kept.Count == net.Transitions.Count
            ? null
            : net.Definition with { Impulses = [], Transitions = [.. net.Transitions.Where(kept.Contains).Select(own => Trimmed(own.Definition))] };
    }
}
