using System.Text;
using static System.FormattableString;

namespace PetriRel.Pictures;

/// <summary>Writes a diagram in Graphviz's language. Nodes are named by number, so a user's text stands only in quoted labels.</summary>
internal static class DotWriter
{
    public static string Write(Diagram diagram)
    {
        var dot = new StringBuilder("digraph {\n");
        dot.Append(
            Invariant(
                $"  graph [label={Quoted([diagram.Title, .. diagram.Notes])}, rankdir={(diagram.FlowsRight ? "LR, nodesep=0.7, ranksep=1" : "TB")}, "))
            .Append("fontname=Helvetica, fontsize=11];\n");
        dot.Append("  node [fontname=Helvetica, fontsize=11];\n  edge [fontname=Helvetica, fontsize=10];\n");
        foreach (var (index, node) in diagram.Nodes.Index())
        {
            string text = node.IsBox ? $"label={Quoted([.. node.Text, .. EmblemWords(node)])}"
                : $"label={Quoted([node.Tokens switch { "0" => "", "1" => "●", var other => other }])}, xlabel={Quoted(node.Text)}";
            string colours = $"color=\"{Palette.Outline(node.Figure)}\", fillcolor=\"{Palette.Fill(node.Figure)}\"";
            dot.Append(Invariant($"  n{index} [{text}, {Look(node.Figure)}, {colours}{(node.IsInitial ? ", peripheries=2" : "")}];\n"));
        }

        foreach (var link in diagram.Links)
        {
            string look = link.Stroke switch
            {
                Stroke.Inhibitor => ", arrowhead=odot",
                Stroke.Immediate => ", style=dotted",
                Stroke.General => ", style=dashed",
                _ => "",
            };
            dot.Append(Invariant($"  n{link.From} -> n{link.To} [label={Quoted(link.Text)}{look}];\n"));
        }

        return dot.Append("}\n").ToString();
    }

    /// <summary>Graphviz has no symbols for a fault tree, so they are named.</summary>
    private static IEnumerable<string> EmblemWords(Node node) => new[]
    {
        node.Emblem switch
        {
            { Shape: <= EmblemShape.OtherGate } gate => gate.Text,
            { Shape: EmblemShape.RepeatedEvent } => "●",
            { Shape: EmblemShape.Event } => "○",
            { Shape: EmblemShape.Transfer } transfer => $"△ {transfer.Text}",
            { Shape: EmblemShape.Undeveloped } => "◇",
            _ => null,
        },
        node.TransferNumber is { } number ? $"from △ {number}" : null,
    }.OfType<string>();

    private static string Look(Figure figure) => figure switch
    {
        Figure.Place => "shape=circle, width=0.45, fixedsize=true, style=filled",
        Figure.Immediate => "shape=box, width=0.07, height=0.45, fixedsize=true, style=filled",
        Figure.Exponential => "shape=box, width=0.2, height=0.45, fixedsize=true, style=filled",
        Figure.General => "shape=box, width=0.2, height=0.45, fixedsize=true, style=\"filled,dashed\"",
        Figure.Down => "shape=box, penwidth=2.5, style=filled",
        Figure.Vanishing => "shape=box, style=\"filled,rounded,dotted\"",
        _ => "shape=box, style=\"filled,rounded\"",
    };

    /// <summary>Graphviz expands backslash escapes and HTML entities even in a quoted label.</summary>
    private static string Quoted(IEnumerable<string> lines) => $"\"{string.Join("\\n", lines.Select(line => line
        .Replace("\\", "\\\\", StringComparison.Ordinal)
        .Replace("\"", "\\\"", StringComparison.Ordinal)
        .Replace("&", "&amp;", StringComparison.Ordinal)))}\"";
}
