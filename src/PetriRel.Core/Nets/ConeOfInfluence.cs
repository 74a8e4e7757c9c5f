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
        bool Matters(NetTransition own) => own.Inputs.Concat(own.Outputs).Any(arc => places.Contains(arc.Place) && Changes(own, arc.Place));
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
            : net.Definition with { Transitions = [.. net.Transitions.Where(kept.Contains).Select(own => Trimmed(own.Definition))] };
    }

    private static bool Changes(NetTransition transition, int place)
    {
        // A multiplicity that reads the marking counts as different from any other.
        double Tokens(Arc[] arcs) => arcs.Where(arc => arc.Place == place).Sum(arc => arc.Variable is null ? arc.Count : double.NaN);
        return Tokens(transition.Inputs) != Tokens(transition.Outputs);
    }
}
