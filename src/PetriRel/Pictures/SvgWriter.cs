using System.Globalization;
using System.Numerics;
using System.Xml;
using System.Xml.Linq;

namespace PetriRel.Pictures;

/// <summary>Draws an arranged diagram. It uses no ids, styles or scripts, so several pictures can stand in one HTML page.</summary>
internal sealed class SvgWriter
{
    private const float Margin = 16;
    private const float ArrowLength = 9;
    private const float InhibitorRadius = 4;
    private const float LongestRounding = 30;
    private const float EmblemFontSize = 10;
    private const string Dashes = "6 4";
    private const string Dots = "1.5 3";

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    // The layers from the bottom up: a patch keeps lines out of the text, and hides no figure or arrowhead.
    private readonly List<XElement> paths = [];
    private readonly List<XElement> patches = [];
    private readonly List<XElement> figures = [];
    private readonly List<XElement> texts = [];
    private Vector2 least = new(float.PositiveInfinity);
    private Vector2 most = new(float.NegativeInfinity);

    public static string Write(Diagram diagram, Arrangement arrangement)
    {
        var writer = new SvgWriter();
        Placed[] nodes =
            [.. diagram.Nodes.Select((node, index) => new Placed(node, arrangement.Centres[index], arrangement.Stances.ElementAtOrDefault(index)))];
        foreach (var (link, route) in diagram.Links.Zip(arrangement.Routes))
        {
            writer.Draw(link, route, nodes[link.From], nodes[link.To]);
        }

        Array.ForEach(nodes, writer.Draw);
        return writer.Finish(diagram);
    }

    private static string Number(float value) => (MathF.Round(value, 1) + 0f).ToString("0.#", CultureInfo.InvariantCulture);

    private static string Pair(Vector2 point) => $"{Number(point.X)},{Number(point.Y)}";

    private static XElement Element(string name, params (string Name, object? Value)[] attributes) =>
        new(Svg + name, attributes.Where(pair => pair.Value is not null)
            .Select(pair => new XAttribute(pair.Name, pair.Value is float number ? Number(number) : pair.Value!)));

    private static XElement Circle(Vector2 centre, float radius, string fill, string? stroke = null, string? dashes = null) =>
        Element("circle", ("cx", centre.X), ("cy", centre.Y), ("r", radius), ("fill", fill), ("stroke", stroke), ("stroke-dasharray", dashes));

    private static XElement Rectangle(Vector2 centre, Vector2 size, float rounding, params (string Name, object? Value)[] look) =>
        Element(
            "rect", [("x", centre.X - (size.X / 2)), ("y", centre.Y - (size.Y / 2)), ("width", size.X), ("height", size.Y),
                ("rx", rounding > 0 ? rounding : null), .. look]);

    private static Vector2 Direction(Vector2 from, Vector2 to) => from == to ? Vector2.UnitX : Vector2.Normalize(to - from);

    /// <summary>Where the line from a node's centre to a point crosses its outline.</summary>
    private static Vector2 Rim(Placed placed, Vector2 toward)
    {
        var (node, centre, stance) = placed;
        var direction = Direction(centre, toward);
        var (thin, along) = stance.IsFlat ? (Vector2.UnitY, Vector2.UnitX) : (Vector2.UnitX, Vector2.UnitY);
        if (node.IsTransition && Vector2.Dot(toward - centre, thin) is var away && Math.Abs(away) > node.Size.Y)
        {
            // Arcs meet a transition on its long sides, spread by their slopes, and clear of its captions.
            return centre + (thin * Math.Sign(away) * ((node.Size.X / 2) + 1)) + (along * direction * ((node.Size.Y / 2) - 2));
        }

        var reach = ((stance.Size(node) / 2) + new Vector2(node.IsInitial ? 4 : 1)) / Vector2.Abs(direction);
        return centre + (direction * (node.IsPlace ? Node.PlaceRadius + 1 : Math.Min(reach.X, reach.Y)));
    }

    private static string RoundedPath(List<Vector2> points)
    {
        Vector2 Near(Vector2 corner, Vector2 other) => corner + (Direction(corner, other) * Math.Min(LongestRounding, Vector2.Distance(corner, other) / 2));
        var corners = Enumerable.Range(1, points.Count - 2)
            .Select(i => $" L{Pair(Near(points[i], points[i - 1]))} Q{Pair(points[i])} {Pair(Near(points[i], points[i + 1]))}");
        return $"M{Pair(points[0])}{string.Concat(corners)} L{Pair(points[^1])}";
    }

    private void Draw(Link link, Route route, Placed from, Placed to)
    {
        if (link.Stroke == Stroke.Branch)
        {
            // The lines of one gate lie on each other, and smoothed ones would add up to a heavier line.
            string corners = string.Join(' ', route.Bends.Select(Pair));
            paths.Add(
                Element("polyline", ("points", corners), ("fill", "none"), ("stroke", Palette.Ink), ("stroke-width", 1), ("shape-rendering", "crispEdges")));
            return;
        }

        List<Vector2> points = [from.Centre, .. route.Bends, to.Centre];
        var (start, tip) = (Rim(from, points[1]), Rim(to, points[^2]));
        var along = Direction(route.Bends.Count > 0 ? points[^2] : start, tip);
        bool hasHead = link.Stroke is not (Stroke.Shared or Stroke.Input);
        (points[0], points[^1]) = (start, tip - (along * (hasHead ? ArrowLength - 1 : 0)));
        points.ForEach(point => Cover(point, default));
        string colour = link.Stroke is Stroke.Inhibitor or Stroke.Shared ? Palette.Faint : Palette.Ink;
        string? dashes = link.Stroke is Stroke.General or Stroke.Shared ? Dashes : link.Stroke == Stroke.Immediate ? Dots : null;
        paths.Add(Element("path", ("d", RoundedPath(points)), ("fill", "none"), ("stroke", colour), ("stroke-dasharray", dashes)));
        if (!hasHead)
        {
            return;
        }

        var (back, side) = (tip - (along * ArrowLength), new Vector2(-along.Y, along.X) * 3.5f);
        figures.Add(link.Stroke == Stroke.Inhibitor
            ? Circle(tip - (along * InhibitorRadius), InhibitorRadius, Palette.Paper, colour)
            : Element("polygon", ("points", $"{Pair(tip)} {Pair(back + side)} {Pair(back - side)}"), ("fill", colour)));
        Letter(link.Text, route.TextCentre, Palette.Ink, onLines: true);
    }

    private void Draw(Placed placed)
    {
        var (node, centre, stance) = placed;
        Cover(centre, stance.Size(node) + new Vector2(8));
        var (fill, outline) = (Palette.Fill(node.Figure), Palette.Outline(node.Figure));
        float rounding = node.IsBox && node.Figure != Figure.Down && node.Emblem is null ? 12 : 0;
        if (node.IsInitial)
        {
            figures.Add(Rectangle(centre, node.Size + new Vector2(7), rounding > 0 ? rounding + 3 : 0, ("fill", Palette.Paper), ("stroke", outline)));
        }

        string? dashes = node.Figure == Figure.General ? "4 2" : node.Figure is Figure.Vanishing or Figure.OuterPlace ? Dots : null;
        figures.Add(node.IsPlace
            ? Circle(centre, Node.PlaceRadius, fill, outline, dashes)
            : Rectangle(
                centre, stance.Size(node), rounding, ("fill", fill), ("stroke", outline), ("stroke-width", node.Figure == Figure.Down ? 2.6f : null),
                ("stroke-dasharray", dashes)));
        if (node.IsBox)
        {
            Letter(node.Text, centre, Palette.Ink, onLines: false);
            DrawEmblems(node, centre + new Vector2(0, node.Size.Y / 2));
            return;
        }

        foreach (var (line, text) in node.Text.Index())
        {
            Letter([text], centre + stance.Middle(node, line), line == 0 ? Palette.Ink : Palette.Faint, onLines: true);
        }

        if (node.Tokens is [>= '0' and <= '4' and var digit])
        {
            int count = digit - '0';
            var angles = Enumerable.Range(0, count).Select(dot => (2 * MathF.PI * dot / count) + (count == 2 ? 0 : count == 3 ? MathF.PI / 6 : MathF.PI / 4));
            figures.AddRange(
                angles.Select(angle => Circle(centre + (new Vector2(MathF.Cos(angle), MathF.Sin(angle)) * (count == 1 ? 0 : 7)), 3.6f, Palette.Ink)));
        }
        else if (node.Figure == Figure.Place)
        {
            Letter([node.Tokens], centre, Palette.Ink, onLines: false);
        }
    }

    /// <summary>The symbols of a fault tree, under the middle of a box's lower edge.</summary>
    private void DrawEmblems(Node node, Vector2 foot)
    {
        void Draw(Emblem emblem, Vector2 from, Vector2 top)
        {
            string outline = Palette.Outline(node.Figure), fill = emblem.Shape == EmblemShape.RepeatedEvent ? outline : Palette.Paper;
            Cover(top + new Vector2(0, emblem.Size.Y / 2), emblem.Size);
            paths.Add(Element("path", ("d", $"M{Pair(from)} L{Pair(top)}"), ("stroke", outline)));
            figures.Add(Element("path", ("d", $"M{Pair(top)} {emblem.Outline}"), ("fill", fill), ("stroke", outline)));
            if (emblem.Text.Length > 0)
            {
                AddText(emblem.Text, top + new Vector2(0, emblem.Baseline), Palette.Ink, ("text-anchor", "middle"), ("font-size", EmblemFontSize));
            }
        }

        if (node.Emblem is { } own)
        {
            Draw(own, foot, foot + new Vector2(0, Emblem.Stem));
        }

        if (node.TransferNumber is { } number)
        {
            var side = foot + new Vector2(0, 3 * Emblem.Stem);
            Draw(new(EmblemShape.Transfer, number), side, side + new Vector2(Emblem.TargetOffset, 0));
        }
    }

    /// <summary>Centres lines of text on a point. Where edges may pass, a pale patch goes under each.</summary>
    private void Letter(IReadOnlyList<string> lines, Vector2 centre, string colour, bool onLines)
    {
        foreach (var (index, line) in lines.Index())
        {
            Vector2 middle = centre + new Vector2(0, (index - ((lines.Count - 1) / 2f)) * Lettering.LineHeight), size = Lettering.Size([line]);
            Cover(middle, size);
            patches.AddRange(onLines ? [Rectangle(middle, size * new Vector2(0.92f, 0.85f), 3, ("fill", Palette.Paper), ("opacity", 0.8f))] : []);
            AddText(line, middle + new Vector2(0, 0.35f * Lettering.FontSize), colour, ("text-anchor", "middle"));
        }
    }

    private void AddText(string line, Vector2 at, string colour, params (string Name, object? Value)[] look)
    {
        texts.Add(Element("text", [("x", at.X), ("y", at.Y), ("fill", colour), .. look]));
        texts[^1].Value = line;
    }

    private void Cover(Vector2 centre, Vector2 size) => (least, most) = (Vector2.Min(least, centre - (size / 2)), Vector2.Max(most, centre + (size / 2)));

    private string Finish(Diagram diagram)
    {
        (least, most) = diagram.Nodes.Count == 0 ? default : (least, most);
        least.Y -= 2 * Lettering.LineHeight;
        AddText(diagram.Title, least + new Vector2(0, Lettering.FontSize), Palette.Ink, ("font-weight", "bold"));
        most.Y += Lettering.LineHeight / 2;
        foreach (string note in diagram.Notes)
        {
            AddText(note, new(least.X, most.Y += Lettering.LineHeight), Palette.Faint);
        }

        most.X = Math.Max(most.X, least.X + Math.Max(1.1f * Lettering.Size([diagram.Title]).X, Lettering.Size(diagram.Notes).X));
        Vector2 corner = least - new Vector2(Margin), size = most - least + new Vector2(2 * Margin);
        var root = Element(
            "svg",
            ("viewBox", $"{Number(corner.X)} {Number(corner.Y)} {Number(size.X)} {Number(size.Y)}"),
            ("width", size.X),
            ("height", size.Y),
            ("role", "img"),
            ("font-family", "Helvetica, Arial, sans-serif"),
            ("font-size", Lettering.FontSize),
            ("stroke-width", 1.2f));
        root.Add(new XElement(Svg + "title", diagram.Title), Rectangle(corner + (size / 2), size, 0, ("fill", Palette.Paper)), paths, patches, figures, texts);
        var text = new StringWriter(CultureInfo.InvariantCulture);
        using (var xml = XmlWriter.Create(text, new() { OmitXmlDeclaration = true, Indent = true, NewLineChars = "\n" }))
        {
            root.WriteTo(xml);
        }

        return $"{text}\n";
    }

    private sealed record Placed(Node Node, Vector2 Centre, Stance Stance);
}
