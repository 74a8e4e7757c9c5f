using System.Numerics;

namespace PetriRel.Pictures;

/// <summary>
/// Routes edges between nodes that have their positions: the shortest way round the figures and words, by A* over the corners of their boxes.
/// MSAGL's routers take a node and its words for one obstacle, so they cannot keep an arc off the words of its own ends.
/// </summary>
internal sealed class Routing
{
    private const float ParallelSpacing = 22, FigureMargin = 5, WordMargin = 1, Clearance = 9, LaneSpacing = 7, BendCost = 25, Reach = 110;

    // Past these, the picture is a tangle anyway and the search takes seconds.
    private const int MostBoxes = 220, MostLinks = 1200;

    private static readonly float[] BendShares = [0.2f, 0.5f, 0.8f], TextShares = [0.5f, 0.35f, 0.65f, 0.2f, 0.8f];
    private static readonly Vector2[] Diagonals = [new(1, 1), new(-1, 1), new(-1, -1), new(1, -1)];

    private readonly Diagram diagram;
    private readonly IReadOnlyList<Vector2> centres;
    private readonly List<Obstacle> obstacles;
    private readonly List<Box> texts = [];

    private Routing(Diagram diagram, IReadOnlyList<Vector2> centres, Stance[] stances)
    {
        (this.diagram, this.centres) = (diagram, centres);
        obstacles = [.. diagram.Nodes.SelectMany((node, index) => stances[index].Boxes(node, centres[index])
            .Select((box, part) => new Obstacle(box.Padded(part == 0 ? FigureMargin : WordMargin), part == 0 ? index : -1)))];
    }

    public static Arrangement Of(Diagram diagram, IReadOnlyList<Vector2> centres)
    {
        var stances = Stance.Choose(diagram, centres);
        var (routing, routes) = (new Routing(diagram, centres, stances), new Route[diagram.Links.Count]);

        // Short edges go first, so that they get the inner lanes.
        var bundles = diagram.Links.Index().GroupBy(link => (Low: Math.Min(link.Item.From, link.Item.To), High: Math.Max(link.Item.From, link.Item.To)))
            .OrderBy(bundle => Vector2.Distance(centres[bundle.Key.Low], centres[bundle.Key.High]));
        foreach (var bundle in bundles)
        {
            foreach (var (rank, (index, link)) in bundle.Index())
            {
                var bends = (link.Bow is null ? routing.Detour(link) : null)
                    ?? routing.Bowed(link, link.Bow ?? ((rank - ((bundle.Count() - 1) / 2f)) * ParallelSpacing));
                routes[index] = new(bends, routing.TextCentre(link, [centres[link.From], .. bends, centres[link.To]]));
            }
        }

        return new(centres, routes) { Stances = stances };
    }

    private static Vector2 Across(Vector2 a, Vector2 b) => a == b ? Vector2.UnitY : Vector2.Normalize(new(a.Y - b.Y, b.X - a.X));

    /// <summary>The corners between the ends; null if there is no way. A line is tested only once it is the best on offer, which saves most tests.</summary>
    private static List<Corner>? Search(Vector2 from, Vector2 to, List<Corner> corners, Box[] boxes)
    {
        Vector2[] points = [from, to, .. corners.Select(corner => corner.At)];
        int[] before = [.. points.Select(_ => -1)];
        PriorityQueue<(int Point, int From, float Length), float> open = new([((0, 0, 0), 0)]);
        while (before[1] < 0 && open.TryDequeue(out var step, out _))
        {
            if (before[step.Point] >= 0 || Array.Exists(boxes, box => box.IsCrossedBy(points[step.From], points[step.Point])))
            {
                continue;
            }

            before[step.Point] = step.From;
            foreach (int next in Enumerable.Range(1, points.Length - 1).Where(next => before[next] < 0))
            {
                float length = step.Length + Vector2.Distance(points[step.Point], points[next]) + BendCost;
                open.Enqueue((next, step.Point, length), length + Vector2.Distance(points[next], to));
            }
        }

        List<Corner> way = [];
        for (int point = before[1]; point > 0; point = before[point])
        {
            way.Insert(0, corners[point - 2]);
        }

        return before[1] < 0 ? null : way;
    }

    private List<Vector2> Bowed(Link link, float offset)
    {
        var across = Across(centres[Math.Min(link.From, link.To)], centres[Math.Max(link.From, link.To)]);
        return offset == 0
            ? []
            : [.. BendShares.Select(share => Vector2.Lerp(centres[link.From], centres[link.To], share) + (across * offset * 4 * share * (1 - share)))];
    }

    /// <summary>Null where the straight way is free, or none is.</summary>
    private List<Vector2>? Detour(Link link)
    {
        var (from, to) = (centres[link.From], centres[link.To]);

        // In a tree, a line leaves a gate at its bottom and meets an input at its top.
        Vector2 foot = from + new Vector2(0, (diagram.Nodes[link.From].Size.Y / 2) + Clearance);
        Vector2 head = to - new Vector2(0, (diagram.Nodes[link.To].Size.Y / 2) + (2 * Clearance));
        bool hangs = link.Stroke == Stroke.Input && foot.Y < head.Y;
        (from, to) = hangs ? (foot, head) : (from, to);
        var near = diagram.Links.Count > MostLinks ? [] : obstacles.FindAll(own => own.Figure != link.From && own.Figure != link.To
            && own.Box.Padded(2 * Reach).IsCrossedBy(from, to) && !own.Box.Holds(from) && !own.Box.Holds(to));
        Box[] boxes = [.. near.Select(own => own.Box)];
        var passed = near.FindAll(own => own.Box.Padded(Reach).IsCrossedBy(from, to));
        List<Corner>? way = null;
        if (Array.Exists(boxes, box => box.IsCrossedBy(from, to)) && passed.Count <= MostBoxes)
        {
            var corners = passed.SelectMany(own => Diagonals.Select((_, side) => new Corner(own, side)));
            way = Search(from, to, [.. corners.Where(corner => !Array.Exists(boxes, box => box.Holds(corner.At)))], boxes);
        }

        List<Vector2>? bends = way?.ConvertAll(corner => corner.At);
        way?.ForEach(corner => corner.Of.Lanes[corner.Side]++);
        return hangs ? [from, .. bends ?? [], to] : bends;
    }

    /// <summary>Beside the way's longest stretch, where that covers the least.</summary>
    private Vector2 TextCentre(Link link, List<Vector2> way)
    {
        var (from, to) = way.Zip(way.Skip(1)).MaxBy(stretch => Vector2.Distance(stretch.First, stretch.Second));
        if (link.Text.Count == 0)
        {
            return (from + to) / 2;
        }

        var (size, across) = (Lettering.Size(link.Text), Across(from, to));
        var aside = across * (3 + Vector2.Dot(Vector2.Abs(across), size / 2));
        aside *= Vector2.Dot(aside, from + to - way[0] - way[^1]) > 0 ? 1 : -1;
        texts.Add(TextShares.SelectMany(share => new[] { aside, -aside }.Select(side => new Box(Vector2.Lerp(from, to, share) + side, size)))
            .MinBy(box => obstacles.Count(own => own.Box.Overlaps(box)) + texts.Count(box.Overlaps)
                + diagram.Links.Count(other => other != link && box.IsCrossedBy(centres[other.From], centres[other.To]))));
        return texts[^1].Centre;
    }

    /// <param name="Box">What edges keep out of.</param>
    /// <param name="Figure">The node whose figure it is; -1 for words.</param>
    private sealed record Obstacle(Box Box, int Figure)
    {
        /// <summary>How many edges turn at each corner. Each next one turns further out.</summary>
        public int[] Lanes { get; } = new int[Diagonals.Length];
    }

    private sealed record Corner(Obstacle Of, int Side)
    {
        public Vector2 At { get; } = Of.Box.Centre + (Diagonals[Side] * ((Of.Box.Size / 2) + new Vector2(Clearance + (LaneSpacing * Of.Lanes[Side]))));
    }
}
