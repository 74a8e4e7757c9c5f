using System.Numerics;
using PetriRel.Editor.Drafts;
using PetriRel.Pictures;

namespace PetriRel.Editor.Actions;

internal sealed record SceneNode(Figure Figure, IReadOnlyList<string> Text, string Tokens, Spot At);

/// <summary>What the page has drawn. The library lays it out and routes it as it does its own pictures.</summary>
internal sealed record Scene(IReadOnlyList<SceneNode> Nodes, IReadOnlyList<Link> Links)
{
    /// <summary>A position for each node.</summary>
    public object Arrange() => Arrangement.Automatic(ToDiagram()).Select(SpotOf);

    /// <summary>The way of each link and the stance of each node, with the nodes where they are.</summary>
    public object Route()
    {
        var arrangement = Routing.Of(ToDiagram(), [.. Nodes.Select(node => new Vector2((float)node.At.X, (float)node.At.Y))]);
        return new
        {
            arrangement.Stances,
            Routes = arrangement.Routes.Select(route => new { Bends = route.Bends.Select(SpotOf), Text = SpotOf(route.TextCentre) }),
        };
    }

    private static Spot SpotOf(Vector2 point) => new(Math.Round(point.X, 1), Math.Round(point.Y, 1));

    private Diagram ToDiagram() => Links.All(link => Math.Min(link.From, link.To) >= 0 && Math.Max(link.From, link.To) < Nodes.Count)
        ? new("", [.. Nodes.Select(node => new Node(node.Figure, node.Text) { Tokens = node.Tokens })], Links, [])
        : throw new InputException("The request cannot be read. A link leads to no node.");
}
