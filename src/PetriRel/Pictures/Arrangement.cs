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
    private const float ParallelSpacing = 22;
    private const float ColumnSpacing = 70;
    private const float MostStretch = 2.5f;
    private const float FigureClearance = 22;
    private const float TextClearance = 42;

    private static readonly float[] Bows = [0, 60, -60, 90, -90, 130, -130];
    private static readonly float[] BendShares = [0.2f, 0.5f, 0.8f];

    public static Arrangement Of(Diagram diagram)
    {
        if (diagram.Nodes.All(node => node.Position is not null))
        {
            return Straight(diagram, Spread(diagram.Nodes));
        }

        var automatic = diagram.Nodes.Count + diagram.Links.Count <= MostForLayers ? Layering.Arrange(diagram) : Straight(diagram, Columns(diagram));
        return diagram.FlowsRight && Folding.Fold(diagram, automatic.Centres) is { } folded ? Straight(diagram, folded) : automatic;
    }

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

    private static Vector2[] Spread(IReadOnlyList<Node> nodes)
    {
        float stretch = Stretch(nodes);
        return [.. nodes.Select(node => node.Position!.Value * stretch)];
    }

    /// <summary>How far the middle of an edge must give way so that it does not run through other nodes. The editor's arcs do the same.</summary>
    private static float Bow(Vector2 a, Vector2 b, Vector2 across, Vector2[] centres)
    {
        List<(float Rise, float Side)> between = [];
        foreach (var centre in centres)
        {
            if (Vector2.Dot(centre - a, b - a) / (b - a).LengthSquared() is > 0.02f and < 0.98f and var share)
            {
                between.Add((4 * share * (1 - share), Vector2.Dot(centre - a, across)));
            }
        }

        int Hits(float bow, float clearance) => between.Count(node => Math.Abs(node.Side - (bow * node.Rise)) < clearance);
        return Hits(0, FigureClearance) == 0 ? 0 : Bows.MinBy(bow => (4 * Hits(bow, FigureClearance)) + Hits(bow, TextClearance));
    }

    /// <summary>Straight edges, but for those that bow round other nodes, and those between the same two nodes, which bow apart.</summary>
    private static Arrangement Straight(Diagram diagram, Vector2[] centres)
    {
        var routes = new Route[diagram.Links.Count];
        foreach (var bundle in diagram.Links.Index().GroupBy(link => (Math.Min(link.Item.From, link.Item.To), Math.Max(link.Item.From, link.Item.To))))
        {
            var (a, b) = (centres[bundle.Key.Item1], centres[bundle.Key.Item2]);
            var across = a == b ? Vector2.UnitY : Vector2.Normalize(new(a.Y - b.Y, b.X - a.X));
            float bow = Bow(a, b, across, centres);
            foreach (var (rank, (index, link)) in bundle.Index())
            {
                float offset = link.Bow ?? (bow + ((rank - ((bundle.Count() - 1) / 2f)) * ParallelSpacing));
                var middle = ((a + b) / 2) + (across * offset);
                float clearance = 3 + Vector2.Dot(Vector2.Abs(across), Lettering.Size(link.Text) / 2);
                var bends = BendShares.Select(share => Vector2.Lerp(centres[link.From], centres[link.To], share) + (across * offset * 4 * share * (1 - share)));
                routes[index] = new(offset == 0 ? [] : [.. bends], middle + (across * (offset > 0 ? clearance : -clearance)));
            }
        }

        return new(centres, routes);
    }

    /// <summary>A quick layout for a large net: each connected part in columns, by the number of edges from its first node.</summary>
    private static Vector2[] Columns(Diagram diagram)
    {
        var neighbours = diagram.Links.SelectMany(link => new[] { (link.From, link.To), (link.To, link.From) })
            .ToLookup(pair => pair.Item1, pair => pair.Item2);
        var centres = new Vector2[diagram.Nodes.Count];
        HashSet<int> seen = [];
        float top = 0;
        foreach (int root in Enumerable.Range(0, centres.Length).Where(seen.Add))
        {
            float left = 0, bottom = top;
            for (List<int> column = [root]; column.Count > 0; column = [.. column.SelectMany(node => neighbours[node]).Where(seen.Add)])
            {
                float width = column.Max(node => diagram.Nodes[node].Room.X) + ColumnSpacing, y = top;
                foreach (int node in column)
                {
                    centres[node] = new(left + (width / 2), y + (diagram.Nodes[node].Room.Y / 2));
                    y += diagram.Nodes[node].Room.Y;
                }

                (left, bottom) = (left + width, Math.Max(bottom, y));
            }

            top = bottom + (ColumnSpacing / 2);
        }

        return centres;
    }
}
