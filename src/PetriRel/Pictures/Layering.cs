using System.Numerics;
using Microsoft.Msagl.Core.Geometry;
using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;
using Microsoft.Msagl.Core.Routing;
using Microsoft.Msagl.Layout.Layered;
using Shape = Microsoft.Msagl.Core.Layout.Node;

namespace PetriRel.Pictures;

/// <summary>Sugiyama's layout, by MSAGL.</summary>
internal static class Layering
{
    private const int MostForFullEffort = 300;

    public static Arrangement Arrange(Diagram diagram)
    {
        // MSAGL lays out from the top down with y growing upwards. Mirroring turns that to the right, or onto a screen.
        // It puts the last nodes first, so a net is mirrored once more.
        Vector2 Turned(Vector2 size) => diagram.FlowsRight ? new(size.Y, size.X) : size;
        Vector2 OnScreen(Point point) => Turned(new((float)(diagram.IsNet ? -point.X : point.X), (float)-point.Y));

        var graph = new GeometryGraph();
        Shape[] shapes = [.. diagram.Nodes.Select(node => Turned(node.Room)).Select(room => new Shape(CurveFactory.CreateRectangle(room.X, room.Y, default)))];
        Array.ForEach(shapes, graph.Nodes.Add);
        int[] order = FlowOrder(diagram);
        bool IsBackward(Link link) => link.Stroke is not (Stroke.Input or Stroke.Shared) && order[link.From] > order[link.To];
        Edge Add(Link link)
        {
            var edge = IsBackward(link) ? new Edge(shapes[link.To], shapes[link.From]) : new Edge(shapes[link.From], shapes[link.To]);
            var size = Turned(Lettering.Size(link.Text));
            edge.Label = link.Text.Count > 0 ? new(size.X + 4, size.Y, edge) : null;
            graph.Edges.Add(edge);
            return edge;
        }

        Edge[] edges = [.. diagram.Links.Select(Add)];
        var settings = new SugiyamaLayoutSettings { NodeSeparation = diagram.FlowsRight ? 26 : 14, LayerSeparation = 44, MinNodeHeight = 1, MinNodeWidth = 1 };
        if (diagram.IsNet)
        {
            settings.LayerSeparation = diagram.FlowsRight ? 46 : 56;

            // A net's arcs are routed afterwards, as they are in a drawing made by hand.
            settings.EdgeRoutingSettings.EdgeRoutingMode = EdgeRoutingMode.StraightLine;
        }

        if (diagram.IsNet && diagram.Links.Count > MostForFullEffort)
        {
            // A net this large is a tangle however long the search goes on, and the editor waits for it.
            (settings.BrandesThreshold, settings.MaxNumberOfPassesInOrdering, settings.NoGainAdjacentSwapStepsBound) = (0, 4, 1);
        }

        new LayeredLayout(graph, settings).Run();
        Route RouteOf(Edge edge, Link link)
        {
            var bends = edge.UnderlyingPolyline is { } polyline && link.From != link.To
                ? polyline.Skip(1).SkipLast(1)
                : Enumerable.Range(1, 5).Select(step => edge.Curve[edge.Curve.ParStart + ((edge.Curve.ParEnd - edge.Curve.ParStart) * step / 6)]);
            return new([.. (IsBackward(link) ? bends.Reverse() : bends).Select(OnScreen)], OnScreen(edge.Label?.Center ?? edge.Source.Center));
        }

        return new([.. shapes.Select(shape => OnScreen(shape.Center))], [.. edges.Zip(diagram.Links, RouteOf)]);
    }

    /// <summary>
    /// Ranks the nodes as tokens would reach them, so that the picture starts at the initial marking and only the ways back run against the flow.
    /// Markings are in that order already.
    /// </summary>
    private static int[] FlowOrder(Diagram diagram)
    {
        int[] all = [.. Enumerable.Range(0, diagram.Nodes.Count)];
        if (!diagram.FlowsRight)
        {
            return all;
        }

        var arcs = diagram.Links.Where(link => link.Stroke == Stroke.Plain).ToList();
        var successors = arcs.ToLookup(link => link.From, link => link.To);
        int[] awaited = new int[all.Length], order = new int[all.Length];
        arcs.ForEach(link => awaited[link.To]++);
        bool IsPlace(int node) => diagram.Nodes[node].IsPlace;
        static bool IsMarked(Node place) => place.Tokens != "0" || place.Figure == Figure.OuterPlace;
        Queue<int> ready = new(all.Where(node => IsPlace(node) ? IsMarked(diagram.Nodes[node]) : awaited[node] == 0));
        for (int rank = 1; rank <= all.Length;)
        {
            int node = ready.Count > 0 ? ready.Dequeue() : Array.IndexOf(order, 0);
            if (order[node] == 0)
            {
                order[node] = rank++;
                foreach (int next in successors[node].Where(next => IsPlace(next) || --awaited[next] == 0))
                {
                    ready.Enqueue(next);
                }
            }
        }

        return order;
    }
}
