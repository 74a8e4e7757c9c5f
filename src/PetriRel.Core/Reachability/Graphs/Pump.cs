using PetriRel.Nets;

namespace PetriRel.Reachability.Graphs;

/// <summary>The proof that a net is unbounded.</summary>
/// <param name="Places">The places that gain tokens in each round.</param>
/// <param name="Prefix">The transitions that lead from the initial marking to the first round.</param>
/// <param name="Round">The transitions that can then fire again and again.</param>
internal sealed record Pump(int[] Places, int[] Prefix, int[] Round)
{
    public static string Explain(IReadOnlyList<Pump> pumps, Net net)
    {
        string[] places = [.. pumps.SelectMany(pump => pump.Places).Distinct().Order().Select(place => $"'{net.PlaceNames[place]}'")];
        var first = pumps[0];
        string start = first.Prefix.Length == 0 ? "From the initial marking" : $"After {net.DescribeSequence(first.Prefix)}";
        return $"The net is unbounded: {(places.Length == 1 ? $"place {places[0]} grows" : $"places {string.Join(", ", places)} grow")} without limit. "
            + $"{start}, the sequence {net.DescribeSequence(first.Round)} can repeat for ever, and adds to '{net.PlaceNames[first.Places[0]]}' each time.";
    }
}
