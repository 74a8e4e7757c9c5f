using System.Numerics;
using QuikGraph.Collections;

namespace PetriRel.Pictures;

/// <summary>Lays out each connected part of a net alone, and sets the parts in rows that fill a screen or a page.</summary>
internal static class Packing
{
    private const float Gap = 44, LeastWidth = 760, WantedAspect = 1.5f;

    /// <summary>Whole centres, with the drawing's corner at 0. A fault tree comes before the net that holds the memory of its gates.</summary>
    public static Vector2[] Pack(Diagram diagram, Func<Diagram, IReadOnlyList<Vector2>> arrange)
    {
        var (nodes, sets) = (diagram.Nodes, new ForestDisjointSet<int>());
        var links = diagram.Links.Where(link => diagram.FlowsRight || link.Stroke != Stroke.Shared).ToList();
        Enumerable.Range(0, nodes.Count).ToList().ForEach(sets.MakeSet);
        links.ForEach(link => sets.Union(link.From, link.To));
        var inner = links.ToLookup(link => sets.FindSet(link.From));
        var centres = new Vector2[nodes.Count];
        Vector2 Arrange(IGrouping<int, int> part)
        {
            var numbers = part.Index().ToDictionary(node => node.Item, node => node.Index);
            var own = inner[part.Key].Select(link => link with { From = numbers[link.From], To = numbers[link.To] });
            var spots = numbers.Count == 1 ? [default] : arrange(new("", [.. part.Select(node => nodes[node])], [.. own], []));
            var corner = part.Select(node => spots[numbers[node]] - (nodes[node].Room / 2)).Aggregate(Vector2.Min);
            return part.Select(node => (centres[node] = spots[numbers[node]] - corner) + (nodes[node].Room / 2)).Aggregate(Vector2.Max) + new Vector2(Gap);
        }

        var parts = Enumerable.Range(0, nodes.Count).GroupBy(sets.FindSet)
            .OrderByDescending(part => !diagram.FlowsRight && nodes[part.First()].IsBox ? part.Count() : 0)
            .Select(part => (Nodes: part, Size: Arrange(part))).ToList();
        float area = parts.Sum(part => part.Size.X * part.Size.Y), bottom = 0;
        float width = parts.Select(part => part.Size.X).Append(LeastWidth).Append(MathF.Sqrt(area * WantedAspect)).Max();
        Vector2 next = default;
        foreach (var (part, size) in parts)
        {
            next = next.X + size.X > width ? new(0, bottom) : next;
            part.ToList().ForEach(node => centres[node] = Vector2.Round(centres[node] + next));
            (next.X, bottom) = (next.X + size.X, Math.Max(bottom, next.Y + size.Y));
        }

        return centres;
    }
}
