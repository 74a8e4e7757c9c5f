using System.Runtime.InteropServices;
using PetriRel.Nets;
using PetriRel.Numerics.Markov;
using PetriRel.Reachability;
using static System.FormattableString;

namespace PetriRel.Pictures;

/// <summary>A reachability graph, marking by marking or, if that is too much to read, in groups.</summary>
internal sealed class GraphDiagram(ReachabilityGraph graph, bool[]? down)
{
    private const int MostComponents = 6;
    private const int MostBands = 6;
    private const int ShownOfUnbounded = 16;

    /// <param name="graph">The graph.</param>
    /// <param name="down">Whether each marking is down; null if the model does not say.</param>
    /// <param name="format">Graphviz's output can be zoomed and searched, so DOT is condensed later than SVG.</param>
    public static Diagram Of(ReachabilityGraph graph, bool[]? down, PictureFormat format)
    {
        var (mostMarkings, mostEdges) = format == PictureFormat.Dot ? (2000, 10_000) : (80, 200);
        var builder = new GraphDiagram(graph, down);
        return !graph.IsComplete ? builder.Nearest(Math.Min(graph.MarkingCount, ShownOfUnbounded))
            : graph.MarkingCount <= mostMarkings && graph.EdgeCount <= mostEdges ? builder.Nearest(graph.MarkingCount)
            : builder.Condensed();
    }

    private static string Tagged(Figure figure, string text) => figure == Figure.Down ? $"DOWN {text}".TrimEnd() : text;

    private Figure FigureOf(int marking) =>
        graph.IsVanishing(marking) ? Figure.Vanishing : down is null ? Figure.Marking : down[marking] ? Figure.Down : Figure.Up;

    private bool IsDeadlock(int marking) => graph.RowStart[marking] == graph.RowStart[marking + 1] && graph.IsExplored(marking);

    private Diagram Nearest(int count)
    {
        int[] all = [.. Enumerable.Range(0, count)];
        int[] changing = [.. Enumerable.Range(0, graph.PlaceNames.Count)
            .Where(place => all.Length == 1 || all.Any(marking => graph.Markings.Tokens(marking, place) != graph.Markings.Tokens(0, place)))];
        Node Box(int marking)
        {
            int[] tokens = graph.Tokens(marking);
            var marked = changing.Where(place => tokens[place] > 0)
                .Select(place => tokens[place] == 1 ? graph.PlaceNames[place] : Invariant($"{graph.PlaceNames[place]}: {tokens[place]}"));
            bool goesOn = !graph.IsExplored(marking) || graph.Targets[graph.RowStart[marking]..graph.RowStart[marking + 1]].Any(target => target >= count);
            string tag = Tagged(FigureOf(marking), IsDeadlock(marking) ? "(deadlock)" : goesOn ? "(goes on)" : "");
            return new(
                FigureOf(marking),
                [.. Lettering.Wrap(marked.DefaultIfEmpty("no tokens"), 22, 8).Append(tag).Where(line => line.Length > 0)])
            {
                IsInitial = marking == 0,
            };
        }

        bool omits = Enumerable.Range(0, graph.PlaceNames.Count).Except(changing).Any(place => graph.Markings.Tokens(0, place) > 0);
        return Finish([.. all.Select(Box)], all, omits ? ["Places that have the same tokens in every box are left out."] : []);
    }

    private Diagram Condensed()
    {
        var components = StrongComponents.Find(graph.RowStart, graph.Targets);
        bool byComponent = components.Count is > 1 and <= MostComponents;
        int[] distances = graph.Distances(), groupOf = new int[graph.MarkingCount];
        int bandWidth = (distances[^1] + MostBands - 1) / MostBands;
        Dictionary<(int Part, Figure Figure, bool Stuck), int> numbers = [];
        List<(int First, int Last, int Size)> groups = [];
        for (int marking = 0; marking < groupOf.Length; marking++)
        {
            int part = byComponent ? components.ComponentOf[marking] : marking == 0 ? -1 : (distances[marking] - 1) / bandWidth;
            ref int group = ref CollectionsMarshal.GetValueRefOrAddDefault(numbers, (part, FigureOf(marking), IsDeadlock(marking)), out bool known);
            if (!known)
            {
                group = groups.Count;
                groups.Add((marking, marking, 0));
            }

            groupOf[marking] = group;
            groups[group] = (groups[group].First, marking, groups[group].Size + 1);
        }

        Node Box((int First, int Last, int Size) group)
        {
            var (nearest, farthest) = (distances[group.First], distances[group.Last]);
            string size = Invariant($"{group.Size:N0} {(IsDeadlock(group.First) ? "deadlock" : "marking")}{(group.Size == 1 ? "" : "s")}");
            string where = byComponent
                ? Invariant(
                    $"component {components.Count - components.ComponentOf[group.First]}")
                    + (components.IsClosed(components.ComponentOf[group.First]) ? ", terminal" : "")
                : nearest == farthest ? Invariant($"distance {nearest:N0}") : Invariant($"distance {nearest:N0} to {farthest:N0}");
            return new(
                FigureOf(group.First),
                [.. ((string[])[size, where, Tagged(FigureOf(group.First), "")]).Where(line => line.Length > 0)])
            {
                IsInitial = group.First == 0,
            };
        }

        string[] notes =
        [
            Invariant($"Condensed: {graph.MarkingCount:N0} markings and {graph.EdgeCount:N0} edges are too many to draw."),
            $"A box holds the markings of one kind {(byComponent ? "in one strong component" : "at a similar distance, in firings, from the start")}. "
            + "Firings within a box are left out.",
        ];
        return Finish([.. groups.Select(Box)], groupOf, notes);
    }

    private Diagram Finish(List<Node> nodes, int[] nodeOf, string[] notes)
    {
        bool condensed = nodes.Count < nodeOf.Length;
        HashSet<(int From, int To, int Transition)> firings = [];
        for (int marking = 0; marking < nodeOf.Length; marking++)
        {
            for (int edge = graph.RowStart[marking]; edge < graph.RowStart[marking + 1]; edge++)
            {
                if (condensed ? nodeOf[marking] != nodeOf[graph.Targets[edge]] : graph.Targets[edge] < nodeOf.Length)
                {
                    firings.Add((nodeOf[marking], nodeOf[graph.Targets[edge]], graph.Firings[edge].Transition));
                }
            }
        }

        List<Link> links = [.. firings.Order()
            .GroupBy(firing => (firing.From, firing.To, Stroke: StrokeOf(firing.Transition)), firing => graph.Net.TransitionNames[firing.Transition])
            .Select(
                same => new Link(same.Key.From, same.Key.To, same.Key.Stroke, condensed && same.Count() > 2
                    ? [Invariant($"{same.Count()} transitions")]
                    : Lettering.Wrap(same, 16, 3)))];
        (bool Shown, string Text)[] key =
        [
            (true, "Double border: start."),
            (nodes.Exists(node => node.Figure == Figure.Up), "Round: up."),
            (nodes.Exists(node => node.Figure == Figure.Down), "Square and heavy: down."),
            (graph.VanishingCount > 0, "Dotted: vanishing, immediate."),
            (links.Exists(link => link.Stroke == Stroke.General), "Dashed: general delay."),
        ];
        string title = graph.Net.Definition.Name is { } name ? $"{Lettering.Line(name, 100)}: reachability graph" : "Reachability graph";
        string[] part = graph.IsComplete ? [] : [Invariant($"The net is unbounded: these are only its nearest {nodes.Count} markings.")];
        return new(title, nodes, links, [.. part, .. notes, string.Join(' ', key.Where(entry => entry.Shown).Select(entry => entry.Text))]);
    }

    private Stroke StrokeOf(int transition) => graph.Net.Transitions[transition].Timing switch
    {
        Timing.Immediate => Stroke.Immediate,
        Timing.General => Stroke.General,
        _ => Stroke.Plain,
    };
}
