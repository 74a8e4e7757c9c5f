using System.Globalization;
using System.Text;

namespace PetriRel.Text;

/// <summary>Plain text in columns. Lines are never wrapped, so a number is never split, on a terminal or in a pipe.</summary>
internal static class TextTable
{
    /// <summary>Spells out control characters, which a terminal would obey.</summary>
    public static string Printable(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(letter => char.IsControl(letter) ? $"\\u{(int)letter:x4}" : $"{letter}")) : text;

    /// <summary>Every line has as many cells as the first. A column that is empty in every line is left out.</summary>
    public static string Write(IEnumerable<string[]> lines, string indent = "  ")
    {
        List<string[]> rows = [.. lines.Select(cells => Array.ConvertAll(cells, Printable))];
        int[] widths = rows.Count == 0 ? [] : [.. rows[0].Select((_, column) => rows.Max(cells => Width(cells[column])))];
        var text = new StringBuilder();
        foreach (string[] cells in rows)
        {
            var padded = cells.Select((cell, column) => widths[column] == 0 ? "" : cell + new string(' ', widths[column] - Width(cell) + 2));
            text.Append(indent).Append(string.Concat(padded).TrimEnd()).Append('\n');
        }

        return text.ToString();
    }

    // Accents take no room of their own, and East Asian characters take two cells.
    private static int Width(string text) => text.Sum(letter => letter switch
    {
        _ when char.GetUnicodeCategory(letter) == UnicodeCategory.NonSpacingMark => 0,
        (>= '\u2E80' and <= '\uD7A3') or (>= '\uFF01' and <= '\uFF60') => 2,
        _ => 1,
    });
}
