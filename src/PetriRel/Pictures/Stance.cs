using System.Numerics;

namespace PetriRel.Pictures;

/// <summary>Where a node's words stand. Split puts its name above it and the rest below.</summary>
internal enum Words
{
    Split,
    Right,
    Left,
    Above,
    Below,
}

/// <summary>How a place or a transition stands. The editor's page draws by the same rules.</summary>
/// <param name="Words">Where its words are.</param>
/// <param name="IsFlat">Whether a transition lies on its side, for arcs from above and below.</param>
internal readonly record struct Stance(Words Words, bool IsFlat)
{
    // An arc steeper than this, as the sideways part of its direction, meets a transition better if that lies flat.
    private const float Steep = 0.6f;
    private const float SideGap = 7, Gap = 2;
    private const int Passes = 2, MostCompared = 1000;

    /// <summary>For each node in turn, the stance whose words cover the fewest figures, other words and arcs of its own.</summary>
    public static Stance[] Choose(Diagram diagram, IReadOnlyList<Vector2> centres)
    {
        var nodes = diagram.Nodes;
        var partners = diagram.Links.SelectMany(link => new[] { (Own: link.From, Other: link.To), (Own: link.To, Other: link.From) })
            .ToLookup(pair => pair.Own, pair => centres[pair.Other]);
        bool LiesFlat(int node) => nodes[node].IsTransition && partners[node].Any()
            && partners[node].All(other => Math.Abs(other.X - centres[node].X) < Steep * Vector2.Distance(other, centres[node]));
        Stance[] stances = [.. nodes.Select((_, node) => new Stance(Words.Split, LiesFlat(node)))];
        Box[][] boxes = [.. nodes.Select((node, index) => stances[index].Boxes(node, centres[index]))];
        for (int pass = 0; pass < (nodes.Count <= MostCompared ? Passes : 0); pass++)
        {
            foreach (int node in Enumerable.Range(0, nodes.Count).Where(node => !nodes[node].IsBox))
            {
                var reach = new Box(centres[node], 2 * (nodes[node].Room + nodes[node].Size));
                List<Box> near = [.. boxes.Where((_, other) => other != node).SelectMany(own => own).Where(reach.Overlaps)];
                int Cost(Stance stance) => stance.Boxes(nodes[node], centres[node]).Skip(1).Sum(words =>
                    (4 * near.Count(words.Overlaps)) + partners[node].Count(other => words.Padded(Gap).IsCrossedBy(centres[node], other)));
                stances[node] = Enum.GetValues<Words>().Select(words => stances[node] with { Words = words }).MinBy(Cost);
                boxes[node] = stances[node].Boxes(nodes[node], centres[node]);
            }
        }

        return stances;
    }

    public Vector2 Size(Node node) => IsFlat ? new(node.Size.Y, node.Size.X) : node.Size;

    /// <summary>The middle of a line of a node's words, seen from its centre.</summary>
    public Vector2 Middle(Node node, int line)
    {
        var (half, count) = (Size(node) / 2, node.Text.Count);
        float Rows(float rows) => half.Y + Gap + (Lettering.LineHeight * (rows + 0.5f));
        return Words switch
        {
            _ when node.IsBox => new(0, Lettering.LineHeight * (line - ((count - 1) / 2f))),
            Words.Split => new(0, line == 0 ? -Rows(0) : Rows(line - 1)),
            Words.Above => new(0, -Rows(count - 1 - line)),
            Words.Below => new(0, Rows(line)),
            _ => new(
                (Words == Words.Right ? 1 : -1) * (half.X + SideGap + (Lettering.Size([node.Text[line]]).X / 2)),
                Lettering.LineHeight * (line - ((count - 1) / 2f))),
        };
    }

    /// <summary>The box of a node's figure, and then that of each line of words outside it.</summary>
    public Box[] Boxes(Node node, Vector2 centre)
    {
        var own = this;
        var words = node.Text.Select((text, line) => new Box(centre + own.Middle(node, line), Lettering.Size([text])));
        return [new(centre, Size(node)), .. node.IsBox ? [] : words];
    }
}
