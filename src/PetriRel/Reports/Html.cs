using System.Net;
using PetriRel.Text;

namespace PetriRel.Reports;

/// <summary>Pieces of HTML. Every method takes plain text and escapes it.</summary>
internal static class Html
{
    /// <summary>The rules that the pieces need, for the report and the editor alike.</summary>
    public static string Style => Resource("results.css");

    public static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream($"reports/{name}")!);
        return reader.ReadToEnd();
    }

    public static string Text(string text) => WebUtility.HtmlEncode(string.Join('\n', text.ReplaceLineEndings("\n").Split('\n').Select(TextTable.Printable)));

    public static string Element(string tag, string text, string? kind = null) => $"<{tag}{Class(kind)}>{Text(text)}</{tag}>";

    public static string Note(string text) => Element("p", text, "note") + "\n";

    public static string Warnings(IEnumerable<string> warnings) => string.Concat(warnings.Select(warning => Element("p", warning, "warning") + "\n"));

    public static string Table(string[]? header, IEnumerable<string[]> lines, string? kind = null)
    {
        static string Line(string tag, string[] cells) => $"<tr>{string.Concat(cells.Select(cell => Element(tag, cell)))}</tr>\n";
        string head = header is null ? "" : $"<thead>{Line("th", header)}</thead>";
        return $"<table{Class(kind)}>{head}<tbody>\n{string.Concat(lines.Select(cells => Line("td", cells)))}</tbody></table>\n";
    }

    private static string Class(string? kind) => kind is null ? "" : $" class=\"{kind}\"";
}
