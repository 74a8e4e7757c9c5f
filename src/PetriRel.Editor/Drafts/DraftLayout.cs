using PetriRel.Formats.Json;
using PetriRel.Pictures;
using Point = (double X, double Y);

namespace PetriRel.Editor.Drafts;

/// <summary>The positions of a draft's nodes.</summary>
internal static class DraftLayout
{
    private const double Gap = 90;

    /// <summary>The body with those of its own nodes moved that have a position here.</summary>
    public static T At<T>(this T body, NodePositions positions)
        where T : BodyDraft
    {
        static Spot? Find(Dictionary<string, Point> of, string? name) => of.TryGetValue(name ?? "", out var at) ? new(at.X, at.Y) : null;
        return body with
        {
            Places = [.. body.Places.Select(place => place with { At = Find(positions.Places, place.Name) ?? place.At })],
            Transitions = [.. body.Transitions.Select(transition => transition with { At = Find(positions.Transitions, transition.Name) ?? transition.At })],
            Components = [.. body.Components.Select(component => component with { At = Find(positions.Blocks, component.Name) ?? component.At })],
        };
    }

    /// <summary>Those of the body's own nodes and arcs.</summary>
    public static NodePositions Positions(this BodyDraft body)
    {
        var positions = new NodePositions();
        var nodes = body.Places.Select(place => (Of: positions.Places, place.Name, place.At))
            .Concat(body.Transitions.Select(transition => (Of: positions.Transitions, transition.Name, transition.At)))
            .Concat(body.Components.Select(component => (Of: positions.Blocks, Name: component.Name ?? "", component.At)));
        foreach (var (of, name, at) in nodes.Where(node => node.At is not null))
        {
            of[name] = (at!.X, at.Y);
        }

        foreach (var transition in body.Transitions)
        {
            (string Side, IReadOnlyList<ArcDraft> Arcs)[] sides = [("in", transition.In), ("out", transition.Out), ("inhibit", transition.Inhibit)];
            foreach (var (side, arc) in sides.SelectMany(side => side.Arcs.Where(arc => arc.Bow is not null).Select(arc => (side.Side, arc))))
            {
                positions.Bows[(transition.Name, side, arc.Name)] = arc.Bow!.Value;
            }
        }

        return positions;
    }

    /// <summary>What the file is to hold: the positions of each body that keeps them.</summary>
    public static NodePositions KeptPositions(this BodyDraft body)
    {
        var positions = body.KeepsPositions ? body.Positions() : new();
        body.Components.ToList().ForEach(component => positions.Components[component.Name ?? ""] = component.KeptPositions());
        (body as Draft)?.Templates.ToList().ForEach(template => positions.Templates[template.Name ?? ""] = template.KeptPositions());
        return positions;
    }

    public static Blocks BlocksOf(this Draft draft, BodyDraft body) => new(
        [.. draft.Templates.Select(DraftMapping.ToComponent)],
        body.Components.Where(gate => gate.Inputs is not null).DistinctBy(gate => gate.Name).ToDictionary(gate => gate.Name ?? "", gate => gate.Inputs!));

    /// <summary>Gives every node a position. In each body, those without one are laid out among themselves, below the others.</summary>
    public static Draft Completed(this Draft draft) =>
        Completed(draft, draft) with { Templates = [.. draft.Templates.Select(template => Completed(template, draft))] };

    /// <summary>Other tools draw smaller figures, so their drawings are stretched as in a picture. One that would still overlap is laid out afresh.</summary>
    public static Draft Loosened(this Draft draft)
    {
        var positions = draft.Positions();
        var diagram = NetDiagram.Of(draft.AsDrawn(), null, positions);
        double stretch = Arrangement.Stretch(diagram.Nodes);
        return draft.At(Arrangement.IsCrowded(diagram, (float)stretch)
            ? NetDiagram.Arrange(draft.AsDrawn(), draft.BlocksOf(draft))
            : Moved(positions, at => (Math.Round(at.X * stretch), Math.Round(at.Y * stretch))));
    }

    private static T Completed<T>(T body, Draft draft)
        where T : BodyDraft
    {
        var placed = body.Positions();
        var loose = body with
        {
            Places = [.. body.Places.Where(place => place.At is null)],
            Transitions = [.. body.Transitions.Where(transition => transition.At is null)],
            Components = [.. body.Components.Where(component => component.At is null)],
        };
        var all = placed.Places.Values.Concat(placed.Transitions.Values).Concat(placed.Blocks.Values).ToList();
        var (left, top) = all.Count == 0 ? (0, 0) : (all.Min(at => at.X), all.Max(at => at.Y) + Gap);
        var whole = body.At(Moved(NetDiagram.Arrange(loose.AsDrawn(), draft.BlocksOf(body)), at => (at.X + left, at.Y + top)));
        return whole with { Components = [.. whole.Components.Select(component => Completed(component, draft))] };
    }

    private static NodePositions Moved(NodePositions positions, Func<Point, Point> move)
    {
        foreach (var nodes in new[] { positions.Places, positions.Transitions, positions.Blocks })
        {
            nodes.Keys.ToList().ForEach(name => nodes[name] = move(nodes[name]));
        }

        return positions;
    }
}
