using System.Numerics;

namespace PetriRel.Pictures;

/// <summary>Folds the layout of a net that is a long strip, as many like units or a long cycle give, so that it fits a screen or a page.</summary>
internal static class Folding
{
    private const float ShortestStrip = 2000;
    private const float LeastSlenderness = 4;
    private const float WantedAspect = 1.4f;
    private const float Gap = 50;

    /// <summary>The pieces run to and fro, which keeps the edges between them short. Null if the layout is no strip.</summary>
    public static Vector2[]? Fold(Diagram diagram, IReadOnlyList<Vector2> centres)
    {
        var extent = centres.Aggregate(Vector2.Max) - centres.Aggregate(Vector2.Min) + new Vector2(2 * Gap);
        bool isTall = extent.Y > extent.X;

        // From here on the strip lies along x.
        Vector2 Turned(Vector2 point) => isTall ? new(point.Y, point.X) : point;
        var (length, width) = (Turned(extent).X, Turned(extent).Y);
        if (length < ShortestStrip || length < LeastSlenderness * width)
        {
            return null;
        }

        Vector2[] spots = [.. centres.Select(Turned)], halves = [.. diagram.Nodes.Select(node => Turned(node.Room) / 2)];
        int count = (int)MathF.Round(MathF.Sqrt(length / width * (isTall ? WantedAspect : 1 / WantedAspect)));
        float edge = 0, top = 0;
        foreach (var (index, piece) in Pieces(diagram, spots, length / count).Index())
        {
            float start = spots[piece[0]].X, upper = piece.Min(node => spots[node].Y - halves[node].Y), way = index % 2 == 0 ? 1 : -1;
            Array.ForEach(piece, node => spots[node] = new(edge + (way * (spots[node].X - start)), top + spots[node].Y - upper));
            (edge, top) = (spots[piece[^1]].X, piece.Max(node => spots[node].Y + halves[node].Y) + Gap);
        }

        return Array.ConvertAll(spots, Turned);
    }

    /// <summary>Cuts near each multiple of the length, where the fewest edges cross.</summary>
    private static List<int[]> Pieces(Diagram diagram, Vector2[] spots, float length)
    {
        int[] order = [.. Enumerable.Range(0, spots.Length).OrderBy(node => spots[node].X)];
        float[] along = Array.ConvertAll(order, node => spots[node].X);
        int Crossing(float at) => diagram.Links.Count(link => (spots[link.From].X < at) != (spots[link.To].X < at));
        List<int[]> pieces = [];
        for (int first = 0, end; first < order.Length; first = end)
        {
            float ideal = along[first] + length;
            var cuts = Enumerable.Range(first + 1, order.Length - first - 1)
                .Where(cut => along[cut] > along[cut - 1] && along[cut] > ideal - (length / 8) && along[cut - 1] < ideal + (length / 8));
            end = along[^1] < ideal + (length / 4)
                ? order.Length
                : cuts.OrderBy(cut => Crossing(along[cut])).ThenBy(cut => Math.Abs(along[cut] - ideal)).FirstOrDefault(order.Length);
            pieces.Add(order[first..end]);
        }

        return pieces;
    }
}
