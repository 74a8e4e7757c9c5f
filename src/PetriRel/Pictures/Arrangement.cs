using System.Numerics;

namespace PetriRel.Pictures;

/// <summary>The way of an edge.</summary>
/// <param name="Bends">The corners between the centres of its nodes.</param>
/// <param name="TextCentre">Where its text stands.</param>
internal sealed record Route(IReadOnlyList<Vector2> Bends, Vector2 TextCentre);

/// <summary>Where the nodes and edges of a diagram lie, in pixels, with y growing downwards.</summary>
internal sealed record Arrangement(IReadOnlyList<Vector2> Centres, IReadOnlyList<Route> Routes)
{
    // Past this many nodes and edges together, a layered layout takes more than a few seconds.
    private const int MostForLayers = 800;
    private const float ColumnSpacing = 70, RowSpacing = 12;
    private const float MostStretch = 2.5f;

    /// <summary>How each node stands; empty if all stand as usual.</summary>
    public IReadOnlyList<Stance> Stances { get; init; } = [];

    public static Arrangement Of(Diagram diagram) =>
        diagram.Nodes.All(node => node.Position is not null) ? Routing.Of(diagram, Spread(diagram.Nodes))
        : diagram.IsNet || !FitsLayers(diagram) ? Routing.Of(diagram, Automatic(diagram))
        : Layering.Arrange(diagram);

    /// <summary>The centres of the nodes, whatever positions they have.</summary>
    public static Vector2[] Automatic(Diagram diagram) => Packing.Pack(diagram, part =>
    {
        var centres = FitsLayers(part) ? Layering.Arrange(part).Centres : Columns(part);
        return (part.FlowsRight ? Folding.Fold(part, centres) : null) ?? centres;
    });

    /// <summary>Other tools draw smaller figures and less text, so a tight drawing is stretched until no two nodes overlap.</summary>
    public static float Stretch(IReadOnlyList<Node> nodes)
    {
        Vector2[] centres = [.. nodes.Select(node => node.Position!.Value)], rooms = [.. nodes.Select(node => node.Room)];
        float stretch = 1;
        for (int a = 0; a < centres.Length; a++)
        {
            for (int b = 0; b < a; b++)
            {
                // Nodes that lie almost on each other would need more than is worth giving.
                var needed = (rooms[a] + rooms[b]) / 2 / Vector2.Abs(centres[a] - centres[b]);
                stretch = Math.Min(needed.X, needed.Y) is <= MostStretch and var enough ? Math.Max(stretch, enough) : stretch;
            }
        }

        return stretch;
    }

    /// <summary>Whether figures or words cover each other even when the drawing is stretched and each node takes its best stance.</summary>
    public static bool IsCrowded(Diagram diagram, float stretch)
    {
        Vector2[] centres = [.. diagram.Nodes.Select(node => node.Position!.Value * stretch)];
        Box[][] boxes = [.. Stance.Choose(diagram, centres).Select((stance, node) => stance.Boxes(diagram.Nodes[node], centres[node]))];
        return boxes.Index().Any(own => boxes.Take(own.Index).Any(others => Array.Exists(own.Item, box => Array.Exists(others, box.Padded(-2).Overlaps))));
    }

    private static Vector2[] Spread(IReadOnlyList<Node> nodes)
    {
        float stretch = Stretch(nodes);
        return [.. nodes.Select(node => node.Position!.Value * stretch)];
    }

    private static bool FitsLayers(Diagram diagram) => diagram.Nodes.Count + diagram.Links.Count <= MostForLayers;

    /// <summary>A quick layout for a large connected net: in columns, by the number of edges from its first node.</summary>
    private static Vector2[] Columns(Diagram diagram)
    {
        var neighbours = diagram.Links.SelectMany(link => new[] { (link.From, link.To), (link.To, link.From) })
            .ToLookup(pair => pair.Item1, pair => pair.Item2);
        var centres = new Vector2[diagram.Nodes.Count];

        // A tree starts at its top event, which is no gate's input.
        int root = Enumerable.Range(0, centres.Length).Except(diagram.Links.Where(link => link.Stroke == Stroke.Input).Select(link => link.To))
            .FirstOrDefault();
        HashSet<int> seen = [root];
        float left = 0;
        for (List<int> column = [root]; column.Count > 0; column = [.. column.SelectMany(node => neighbours[node]).Where(seen.Add)])
        {
            float width = column.Max(node => diagram.Nodes[node].Room.X) + ColumnSpacing, y = 0;
            foreach (int node in column)
            {
                centres[node] = new(left + (width / 2), y + (diagram.Nodes[node].Room.Y / 2));
                y += diagram.Nodes[node].Room.Y + RowSpacing;
            }

            left += width;
        }

        return centres;
    }
}
