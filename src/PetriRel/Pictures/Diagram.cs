using System.Numerics;

namespace PetriRel.Pictures;

/// <summary>What a node stands for, which decides how it looks.</summary>
internal enum Figure
{
    Place,
    OuterPlace,
    Immediate,
    Exponential,
    General,
    Block,
    Marking,
    Up,
    Down,
    Vanishing,
}

/// <summary>What an edge stands for.</summary>
internal enum Stroke
{
    Plain,
    Inhibitor,
    Immediate,
    General,

    /// <summary>From a place to a component that shares it.</summary>
    Shared,

    /// <summary>From a gate to an input.</summary>
    Input,

    /// <summary>The same in the picture of a fault tree. Its route is the whole line, with square corners.</summary>
    Branch,
}

/// <summary>A place or a transition, whose first line of text stands above it and the others below; or a box with its text inside.</summary>
internal sealed record Node(Figure Figure, IReadOnlyList<string> Text)
{
    public const float PlaceRadius = 17;

    /// <summary>A place's tokens: a number or an expression.</summary>
    public string Tokens { get; init; } = "";

    /// <summary>Whether a box is, or holds, the initial marking.</summary>
    public bool IsInitial { get; init; }

    /// <summary>Where its author put its centre.</summary>
    public Vector2? Position { get; init; }

    /// <summary>In a fault tree, the symbol under its box.</summary>
    public Emblem? Emblem { get; init; }

    /// <summary>For a gate that transfers lead to, their number.</summary>
    public string? TransferNumber { get; init; }

    public bool IsBox => Figure >= Figure.Block;

    public bool IsPlace => Figure <= Figure.OuterPlace;

    public bool IsTransition => !IsPlace && !IsBox;

    /// <summary>The size of the figure, which edges touch.</summary>
    public Vector2 Size => Figure switch
    {
        Figure.Place or Figure.OuterPlace => new(2 * PlaceRadius),
        Figure.Immediate => new(6, 34),
        Figure.Exponential or Figure.General => new(15, 34),
        Figure.Block => Vector2.Max(new(96, 48), Lettering.Size(Text) + new Vector2(36, 18)),
        _ when Emblem is not null => Vector2.Max(new(56, 0), Lettering.Size(Text) + new Vector2(14, 8)),
        _ => Lettering.Size(Text) + new Vector2(20, 14),
    };

    /// <summary>The room that it needs round its centre, text included.</summary>
    public Vector2 Room => IsBox ? Size : new(Math.Max(Size.X, Lettering.Size(Text).X), Size.Y + (2 * Lettering.LineHeight * Math.Max(1, Text.Count - 1)) + 4);
}

/// <summary>An edge between two nodes, given by their positions in the list.</summary>
internal sealed record Link(int From, int To, Stroke Stroke, IReadOnlyList<string> Text)
{
    /// <summary>How far its author bent its middle; null to leave that to the layout.</summary>
    public float? Bow { get; init; }
}

/// <summary>What a picture shows, whatever its format.</summary>
/// <param name="Title">Says what it is a picture of.</param>
/// <param name="Nodes">The nodes.</param>
/// <param name="Links">The edges.</param>
/// <param name="Notes">Lines to stand under it: how to read it, and what was left out.</param>
internal sealed record Diagram(string Title, IReadOnlyList<Node> Nodes, IReadOnlyList<Link> Links, IReadOnlyList<string> Notes)
{
    public bool IsNet => Nodes.Count > 0 && Nodes[0].Figure <= Figure.Block;

    /// <summary>Nets read from left to right; graphs and trees from the top down.</summary>
    public bool FlowsRight { get; } = Nodes.Count > 0 && Nodes[0].Figure <= Figure.Block && !Links.Any(link => link.Stroke == Stroke.Input);

    /// <summary>Its layout, if it comes with one.</summary>
    public Arrangement? Arranged { get; init; }

    public string Write(PictureFormat format) => format == PictureFormat.Dot ? DotWriter.Write(this) : SvgWriter.Write(this, Arranged ?? Arrangement.Of(this));
}
