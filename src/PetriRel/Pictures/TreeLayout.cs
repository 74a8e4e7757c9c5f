using System.Numerics;

namespace PetriRel.Pictures;

/// <summary>
/// Lays a fault tree out as engineers draw it: each gate over its inputs, with square lines that never cross.
/// A tree too wide for a page has its events stacked in columns, and is cut into sections that transfers join.
/// </summary>
internal sealed class TreeLayout
{
    private const float PageWidth = 1000, Gap = 12, Drop = 12, Spine = 9, StackGap = 7, SectionGap = 44;
    private const int UsualRows = 4, MostColumns = 6;

    private readonly List<TreeBox> sections;

    // The boxes of the sections that fit a page without stacks.
    private readonly HashSet<TreeBox> spread = [];
    private readonly Dictionary<TreeBox, Vector2> centres = [];
    private readonly Dictionary<TreeBox, Vector2[]> ways = [];

    private TreeLayout(List<TreeBox> roots)
    {
        sections = [.. roots];
        for (int index = 0; index < sections.Count; index++)
        {
            sections.InsertRange(index + 1, CutToPage(sections[index]));
            spread.UnionWith(sections[index].All);
            spread.ExceptWith(Width(sections[index]) > PageWidth ? sections[index].All : []);
        }
    }

    /// <summary>The picture of some trees of boxes, which it may cut up.</summary>
    /// <param name="title">Says what it is a picture of.</param>
    /// <param name="roots">The trees.</param>
    /// <param name="notesFor">The lines to stand under it, given its nodes.</param>
    public static Diagram Of(string title, List<TreeBox> roots, Func<List<Node>, List<string>> notesFor)
    {
        TreeLayout layout = new(roots);
        List<TreeBox> boxes = [.. layout.sections.SelectMany(root => root.All)];
        NumberTransfers(boxes);
        layout.PlaceSections();
        var numbers = boxes.Index().ToDictionary(box => box.Item, box => box.Index);
        List<Link> links =
        [
            .. from gate in boxes
               from input in gate.Inputs.Index()
               select new Link(numbers[gate], numbers[input.Item], Stroke.Branch, gate.IsOrdered ? [FormattableString.Invariant($"{input.Index + 1}")] : []),
        ];
        var nodes = boxes.ConvertAll(box => box.Node);
        return new(title, nodes, links, notesFor(nodes))
        {
            Arranged = new(boxes.ConvertAll(box => layout.centres[box]), links.ConvertAll(link => new Route(layout.ways[boxes[link.To]], default))),
        };
    }

    /// <summary>The gates that transfers lead to are numbered in the order in which they are drawn, so that a reader finds them.</summary>
    private static void NumberTransfers(List<TreeBox> boxes)
    {
        var transfers = boxes.Where(box => box.Target is not null).ToLookup(box => box.Target);
        foreach (var (index, target) in boxes.Where(transfers.Contains).Index())
        {
            string number = FormattableString.Invariant($"{index + 1}");
            target.Node = target.Node with { TransferNumber = number };
            transfers[target].ToList().ForEach(box => box.Node = box.Node with { Emblem = new(EmblemShape.Transfer, number) });
        }
    }

    private static float Height(TreeBox box) => box.Node.Size.Y + Emblem.Stem + box.Node.Emblem!.Size.Y;

    /// <summary>Any gate may get a transfer's triangle at its side.</summary>
    private static float OwnWidth(TreeBox box) => Math.Max(box.Node.Size.X, box.Inputs.Count > 0 ? (2 * Emblem.TargetOffset) + 32 : 0);

    /// <summary>
    /// Keeps as much of a section as fits a page, breadth first, and gives the gates that go on in sections of their own.
    /// What would fit a page of its own is not cut up, since it is likely to be one subsystem.
    /// </summary>
    private List<TreeBox> CutToPage(TreeBox root)
    {
        List<TreeBox> cut = [];
        Queue<(TreeBox Above, int Index)> waiting = [];
        void Open(TreeBox gate, List<TreeBox> closed)
        {
            gate.Inputs.Index().Where(input => input.Item.Inputs.Count > 0).ToList().ForEach(input => waiting.Enqueue((gate, input.Index)));
            gate.Inputs = closed;
        }

        static List<TreeBox> AsTransfers(List<TreeBox> inputs) =>
            inputs.ConvertAll(input => input.Inputs.Count == 0 ? input : new(input.Node) { Target = input });
        if (Width(root) > PageWidth)
        {
            Open(root, AsTransfers(root.Inputs));
        }

        float widest = Math.Max(PageWidth, Width(root));
        while (waiting.TryDequeue(out var next) && next is var (above, index))
        {
            var (transfer, gate) = (above.Inputs[index], above.Inputs[index].Target!);
            var (whole, tried) = (gate.Inputs, Width(gate) <= PageWidth ? gate.Inputs : AsTransfers(gate.Inputs));
            (above.Inputs[index], gate.Inputs) = (gate, tried);
            bool fits = Width(root) <= widest;
            (above.Inputs[index], gate.Inputs) = (fits ? gate : transfer, whole);
            cut.AddRange(fits ? [] : [gate]);
            if (fits && tried != whole)
            {
                Open(gate, tried);
            }
        }

        return cut;
    }

    /// <summary>A gate's inputs from left to right. Those with nothing under them may share a column.</summary>
    private List<TreeBox[]> Columns(TreeBox gate)
    {
        var leaves = gate.IsOrdered || spread.Contains(gate) ? [] : gate.Inputs.FindAll(input => input.Inputs.Count == 0);
        int columns = Math.Clamp((leaves.Count + UsualRows - 1) / UsualRows, 1, MostColumns), rows = Math.Max(1, (leaves.Count + columns - 1) / columns);
        return [.. leaves.Chunk(rows), .. gate.Inputs.Except(leaves).Chunk(1)];
    }

    private float Width(TreeBox[] column) => column.Max(Width) + (column.Length > 1 ? Spine : 0);

    private float Width(TreeBox box) => Math.Max(OwnWidth(box), Columns(box).Sum(column => Width(column) + Gap) - Gap);

    /// <summary>In rows, as words are set in lines.</summary>
    private void PlaceSections()
    {
        var (at, bottom) = (Vector2.Zero, 0f);
        foreach (var root in sections)
        {
            at = at.X > 0 && at.X + Width(root) > PageWidth ? new(0, bottom + SectionGap) : at;
            bottom = Math.Max(bottom, Place(root, at));
            at.X += Width(root) + SectionGap;
        }
    }

    /// <summary>Places a box and all under it, from their upper left corner, and gives their bottom.</summary>
    private float Place(TreeBox box, Vector2 corner)
    {
        var (columns, width) = (Columns(box), Width(box));
        float foot = corner.Y + Height(box), bar = foot + Drop, bottom = foot;
        float left = corner.X + ((width - columns.Sum(column => Width(column) + Gap) + Gap) / 2);
        List<(TreeBox Input, Vector2[] Way)> drops = [];
        foreach (var column in columns)
        {
            float top = bar + Drop;
            foreach (var input in column)
            {
                float end = Place(input, new(column.Length > 1 ? left + Spine : left, top));
                var centre = centres[input];
                drops.Add((input, column.Length > 1
                    ? [new(left, bar), new(left, centre.Y), new(left + Spine, centre.Y)]
                    : [new(centre.X, bar), new(centre.X, top)]));
                (top, bottom) = (end + StackGap, Math.Max(bottom, end));
            }

            left += Width(column) + Gap;
        }

        float middle = drops.Count == 0 ? corner.X : (drops[0].Way[0].X + drops[^1].Way[0].X) / 2, half = OwnWidth(box) / 2;
        float x = Math.Max(corner.X + half, Math.Min(middle, corner.X + width - half));
        centres[box] = new(x, corner.Y + (box.Node.Size.Y / 2));
        drops.ForEach(drop => ways[drop.Input] = [new(x, foot), new(x, bar), .. drop.Way]);
        return bottom;
    }
}
