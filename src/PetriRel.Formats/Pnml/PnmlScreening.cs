using System.Text.RegularExpressions;
using System.Xml.Linq;
using PetriRel.Formats.Xml;

namespace PetriRel.Formats.Pnml;

/// <summary>Finds what a PNML file holds beyond a place/transition net with its timing.</summary>
internal static partial class PnmlScreening
{
    private static readonly string[] ColourLabels = ["declaration", "hlinitialMarking", "hlinscription"];

    private static readonly string[] Decorations =
        ["name", "graphics", "toolspecific", "description", "comment", "labels", "text", "orientation", "arcpath", "tagged", "exported"];

    private static readonly string[] NetParts =
        ["page", "place", "transition", "arc", "referencePlace", "referenceTransition", "token", "tokenclass", "definition", "stategroup", "finalmarkings"];

    private static readonly Dictionary<string, string[]> Understood = new()
    {
        ["net"] = NetParts,
        ["page"] = NetParts,
        ["place"] = ["initialMarking", "capacity"],
        ["transition"] = ["rate", "timed", "infiniteServer", "priority", "parameter"],
        ["arc"] = ["inscription", "type", "arctype", "arcType"],
    };

    /// <exception cref="InputException">The file is one of TAPAAL's.</exception>
    public static void CheckTool(XElement root)
    {
        static bool IsTimedArcPart(XElement part) => part.Name.LocalName switch
        {
            "place" or "shared-place" => part.Attribute("invariant") is not null || part.Child("invariant") is not null,
            "arc" => part.Text("type") is "timed" or "tapnInhibitor" or "transport",
            var name => name is "inputArc" or "transportArc",
        };
        if (root.Descendants().FirstOrDefault(IsTimedArcPart) is { } sign)
        {
            throw new InputException(
                "This is a timed-arc net from TAPAAL, whose tokens have ages that PetriRel lacks. "
                + "Export it there as plain PNML, convert that to .json, and add the timing.",
                position: sign.Position());
        }
    }

    /// <exception cref="InputException">The net is coloured.</exception>
    public static void CheckUncoloured(XElement source, ILookup<string, XElement> parts)
    {
        string type = source.Text("type") ?? "";
        if (((string[])["symmetricnet", "highlevel", "hlpn"]).Any(word => type.Contains(word, StringComparison.OrdinalIgnoreCase)))
        {
            throw ImportedNet.Coloured($"its type is {type}", source.Position());
        }

        if (source.Descendants().FirstOrDefault(part => ColourLabels.Contains(part.Name.LocalName)) is { } label)
        {
            throw ImportedNet.Coloured($"it has <{label.Name.LocalName}>", label.Position());
        }

        if (parts["token"].Concat(parts["tokenclass"]).ToList() is [_, var second, ..] classes)
        {
            throw ImportedNet.Coloured(
                $"it has the token classes {ImportedNet.Listed(classes.ConvertAll(token => token.Text("id") ?? "?"))}", second.Position());
        }
    }

    /// <summary>An unknown label might change how the net behaves. PIPE skips them, so in its files only those that sound as if they did are refused.</summary>
    public static void CheckLabels(ImportedNet net, List<XElement> nodes)
    {
        bool isPipe = nodes.Exists(node => node.Name.LocalName == "token" || node.Elements().Any(label => label.Child("value") is not null));
        SortedSet<string> skipped = new(StringComparer.Ordinal);
        foreach (var node in nodes.Where(node => Understood.ContainsKey(node.Name.LocalName)))
        {
            string kind = node.Name.LocalName;
            foreach (var label in node.Elements().Where(label => !Decorations.Concat(Understood[kind]).Contains(label.Name.LocalName)))
            {
                if (isPipe && !Behavioural().IsMatch(label.Name.LocalName))
                {
                    skipped.Add($"<{label.Name.LocalName}>");
                }
                else
                {
                    net.Refuse($"The {kind} '{node.Text("id")}' has <{label.Name.LocalName}>, which cannot be carried over.", null, label.Position());
                }
            }

            // The data nets of ProM and pm4py.
            if (node.Written("guard") is { } guard && guard.Text.Trim() != "true")
            {
                net.Refuse($"The {kind} '{node.Text("id")}' has a guard on data, which cannot be carried over.", null, guard.Position);
            }
        }

        if (skipped.Count > 0)
        {
            net.Warnings.Add($"These labels are not known, and are skipped as PIPE skips them: {ImportedNet.Listed(skipped)}.");
        }
    }

    [GeneratedRegex(
        "delay|duration|tim(e|ing)|interval|distribution|determin|rate$|weight|probab|priorit|server|guard|condition|inhibit|reset|marking|capacit|arc$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Behavioural();
}
