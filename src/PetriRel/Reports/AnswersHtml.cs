using PetriRel.Output;
using PetriRel.Text;

namespace PetriRel.Reports;

/// <summary>Headlines as cards. The full value and its error stand in small print under each.</summary>
internal static class AnswersHtml
{
    public static string Cards(IReadOnlyList<Headline> headlines) =>
        headlines.Count == 0 ? "" : $"<div class=\"headlines\">\n{string.Concat(headlines.Select(Card))}</div>\n";

    private static string Card(Headline headline)
    {
        string[] cells = ResultsTable.Cells(headline.Row);
        return $"<div class=\"headline\" title=\"{Html.Text(string.Join(' ', cells))}\">"
            + $"{Html.Element("span", headline.Title)}{Html.Element("b", headline.Value)}"
            + $"{(headline.Remark is null ? "" : Html.Element("span", headline.Remark, "remark"))}{Html.Element("small", $"{cells[1]} {cells[2]}")}</div>\n";
    }
}
