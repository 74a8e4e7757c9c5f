using PetriRel.Formats.Json;
using PetriRel.Pictures;

namespace PetriRel.Editor.Drafts;

/// <summary>Gives every node of a draft a position.</summary>
internal static class DraftLayout
{
    private const double Gap = 90;

    public static Draft Arranged(this Draft draft) =>
        draft.Places.Count + draft.Transitions.Count == 0 ? draft : draft.At(NetDiagram.Arrange(draft.ToDocument().Net));

    /// <summary>Nodes without a position are laid out among themselves, below the others.</summary>
    public static Draft Completed(this Draft draft)
    {
        var placed = draft.Positions();
        var loose = (draft with
        {
            Places = [.. draft.Places.Where(place => place.At is null)],
            Transitions = [.. draft.Transitions.Where(transition => transition.At is null)]
        })
            .Arranged().Positions();
        var all = placed.Places.Values.Concat(placed.Transitions.Values).ToList();
        var (left, top) = all.Count == 0 ? (0, 0) : (all.Min(at => at.X), all.Max(at => at.Y) + Gap);
        return draft.At(Moved(loose, at => (at.X + left, at.Y + top)));
    }

    /// <summary>Other tools draw smaller figures, so their drawings are stretched as in a picture.</summary>
    public static Draft Loosened(this Draft draft)
    {
        var positions = draft.Positions();
        double stretch = Arrangement.Stretch(NetDiagram.Of(draft.ToDocument().Net, null, positions).Nodes);
        return draft.At(Moved(positions, at => (Math.Round(at.X * stretch), Math.Round(at.Y * stretch))));
    }

    private static NodePositions Moved(NodePositions positions, Func<(double X, double Y), (double X, double Y)> move)
    {
        foreach (var nodes in new[] { positions.Places, positions.Transitions })
        {
            nodes.Keys.ToList().ForEach(name => nodes[name] = move(nodes[name]));
        }

        return positions;
    }
}
