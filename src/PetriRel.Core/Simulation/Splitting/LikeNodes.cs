using PetriRel.Nets;
using PetriRel.Simulation.Engine;

namespace PetriRel.Simulation.Splitting;

/// <summary>
/// Sorts a net's places, expressions and transitions into classes that play the same part, by colour refinement (Weisfeiler and Leman).
/// Rates and means within about a factor of 3 count as alike. The classes only steer the effort, so a wrong one makes no value wrong.
/// </summary>
internal sealed class LikeNodes
{
    private const int Rounds = 10;

    public LikeNodes(CompiledNet net)
    {
        int nodes = net.Initial.Length;
        List<(int From, int To, ulong Kind)> links = [];
        for (int node = 0; node < nodes; node++)
        {
            links.AddRange(net.EdgesOf(node).ToArray().Where(edge => edge.Kind is not (EdgeKind.Observation or EdgeKind.Waiting)).Select(edge =>
                (node, edge.Target + (edge.Kind is EdgeKind.Blocker or EdgeKind.Intensity ? nodes : 0), Hash((int)edge.Kind, edge.Factor, edge.Least))));
        }

        foreach (var (index, own) in net.Net.Transitions.Index())
        {
            links.AddRange(own.Inputs.Select(arc => (nodes + index, arc.Place, Hash(-1, arc.Count))));
            links.AddRange(own.Outputs.Select(arc => (nodes + index, arc.Place, Hash(-2, arc.Count))));
            links.AddRange(net.Transitions[index].SharedNode is >= 0 and var shared ? [(shared, nodes + index, Hash(-3))] : []);
        }

        int[] depths = DepthsBelowUp(net, links);
        ulong[] colours = [.. net.Initial.Select((value, node) => Hash(value, depths[node])), .. net.Net.Transitions.Select(own => ColourOf(own, net.Net))];
        for (int round = 0; round < Rounds; round++)
        {
            ulong[] next = Array.ConvertAll(colours, Marking.Mix);
            foreach (var (from, to, kind) in links)
            {
                next[from] += Marking.Mix(colours[to] + kind);
                next[to] += Marking.Mix(colours[from] - kind);
            }

            colours = next;
        }

        Labels = [.. depths.Select((depth, node) => (colours[node], depth < 0 ? 0 : Hash(depth)))];
        Members = [.. Enumerable.Range(0, net.Transitions.Length).GroupBy(own => colours[nodes + own]).Select(same => same.ToArray())];
        ClassOf = [.. Members.SelectMany((members, number) => members.Select(own => (own, number))).OrderBy(pair => pair.own).Select(pair => pair.number)];
    }

    /// <summary>For each node of the circuit its class, and a coarser label: its depth in the expression for <c>up</c>, or 0 outside it.</summary>
    public (ulong Fine, ulong Coarse)[] Labels { get; }

    /// <summary>The transitions of each class.</summary>
    public int[][] Members { get; }

    public int[] ClassOf { get; }

    private static ulong Hash(params ReadOnlySpan<int> parts)
    {
        ulong hash = 1;
        foreach (int part in parts)
        {
            hash = Marking.Mix(hash + (uint)part);
        }

        return hash;
    }

    private static ulong ColourOf(NetTransition own, Net net)
    {
        double size = own.Delay?.Mean ?? own.Intensity.Evaluate(net.InitialMarking);
        return Hash(
            (int)own.Timing, own.Delay?.IsContinuous == true ? 1 : 0, size > 0 && double.IsFinite(size) ? (int)Math.Round(2 * Math.Log10(size)) : int.MinValue);
    }

    private static int[] DepthsBelowUp(CompiledNet net, List<(int From, int To, ulong Kind)> links)
    {
        int[] depths = [.. net.Initial.Select(_ => -1)];
        var inputs = links.Where(link => link.From < depths.Length && link.To < depths.Length).ToLookup(link => link.To, link => link.From);
        int[] level = net.UpNode >= 0 ? [net.UpNode] : [.. net.Net.Up!.Places];
        for (int depth = 0; level.Length > 0; depth++)
        {
            Array.ForEach(level, node => depths[node] = depth);
            level = [.. level.SelectMany(node => inputs[node]).Where(node => depths[node] < 0).Distinct()];
        }

        return depths;
    }
}
