using System.Text;
using System.Xml;
using System.Xml.Linq;
using PetriRel.Formats.Files;
using PetriRel.Formats.Json;
using PetriRel.Nets;

namespace PetriRel.Formats.Xml;

/// <summary>Reads and writes XML. Elements go by their local names, since tools differ in their namespaces.</summary>
internal static class XmlFile
{
    /// <summary>A document type is skipped unread, so no entity is ever expanded and no other file opened.</summary>
    public static XElement Parse(string text)
    {
        string trimmed = Accents.Joined(text.TrimStart());
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Ignore,
            XmlResolver = null,
            IgnoreComments = true,
            LineNumberOffset = text.AsSpan(0, text.Length - text.AsSpan().TrimStart().Length).Count('\n'),
        };
        try
        {
            using (var scout = XmlReader.Create(new StringReader(trimmed), settings))
            {
                while (scout.Read())
                {
                    if (scout.Depth > FileLimits.MaxNesting && scout is IXmlLineInfo at)
                    {
                        throw FileLimits.TooDeep(new(at.LineNumber, at.LinePosition));
                    }
                }
            }

            using var reader = XmlReader.Create(new StringReader(trimmed), settings);
            return XDocument.Load(reader, LoadOptions.SetLineInfo).Root!;
        }
        catch (XmlException problem)
        {
            string cause = problem.Message.Replace($" Line {problem.LineNumber}, position {problem.LinePosition}.", "", StringComparison.Ordinal);
            throw new InputException(
                $"This is not well-formed XML: {cause}", position: problem.LineNumber > 0 ? new(problem.LineNumber, problem.LinePosition) : null);
        }
    }

    public static string Write(XElement root)
    {
        var text = new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        try
        {
            using var writer = XmlWriter.Create(
                text, new() { Indent = true, OmitXmlDeclaration = true, NewLineChars = "\n", NewLineHandling = NewLineHandling.Entitize });
            root.WriteTo(writer);
        }
        catch (ArgumentException problem)
        {
            throw new InputException($"A name or an expression has a control character, which XML cannot hold: {problem.Message}");
        }

        return text.Append('\n').ToString();
    }

    public static SourcePosition? Position(this XObject node) => node is IXmlLineInfo at && at.HasLineInfo() ? new(at.LineNumber, at.LinePosition) : null;

    public static IEnumerable<XElement> Children(this XElement? parent, string name) => parent?.Elements().Where(child => child.Name.LocalName == name) ?? [];

    public static XElement? Child(this XElement? parent, string name) => parent.Children(name).FirstOrDefault();

    /// <summary>An attribute's text and position; null if it is absent or blank.</summary>
    public static Written? Written(this XElement? element, string attribute) =>
        element?.Attribute(attribute) is { } found && !string.IsNullOrWhiteSpace(found.Value) ? new(found.Value, found.Position()) : null;

    public static string? Text(this XElement? element, string attribute) => element.Written(attribute)?.Text;

    /// <summary>The net that is asked for, or else the first, with a warning if there are others.</summary>
    public static XElement ChoosePage(List<XElement> pages, string attribute, string? wanted, List<string> warnings)
    {
        List<string> names = pages.ConvertAll(page => page.Text(attribute) ?? "");
        if (pages.Count == 0)
        {
            throw new InputException("The file holds no Petri net.");
        }

        if (wanted is null && pages.Count > 1)
        {
            warnings.Add($"The file holds {pages.Count} nets, and the first, '{names[0]}', is read. Choose another with --page.");
        }

        int index = wanted is null ? 0 : names.IndexOf(wanted);
        return index >= 0 ? pages[index] : throw new InputException($"There is no page '{wanted}'. {ItemReader.Suggestion(wanted!, names)}");
    }
}
