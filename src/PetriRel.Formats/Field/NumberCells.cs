using System.Globalization;
using System.Text.RegularExpressions;

namespace PetriRel.Formats.Field;

/// <summary>Reads numbers with either decimal mark, and with marks between thousands. All cells together tell which is which.</summary>
internal sealed partial class NumberCells
{
    private readonly char mark;

    public NumberCells(Column[] columns, bool? decimalComma, bool hasSemicolons)
    {
        (Column Column, int Row, char Mark)? open = null;
        var (found, hasPlain) = (decimalComma is { } given ? (given ? ',' : '.') : '\0', false);
        foreach (var column in columns)
        {
            for (int row = 0; row < column.Cells.Count && found == '\0'; row++)
            {
                if (column.Cells[row] is not string text || text.Contains(':', StringComparison.Ordinal)
                    || text.AsSpan().LastIndexOfAny('.', ',') is not (>= 0 and var last))
                {
                    hasPlain |= column.Cells[row] is not null;
                }
                else if (EitherWay().IsMatch(text))
                {
                    open ??= (column, row, text[last]);
                }
                else
                {
                    // A mark that stands twice parts thousands.
                    found = text.IndexOf(text[last], StringComparison.Ordinal) == last ? text[last] : text[last] == ',' ? '.' : ',';
                }
            }
        }

        if (found == '\0' && open is var (doubted, at, own) && (own == ',' ? !hasSemicolons : hasSemicolons && hasPlain))
        {
            throw doubted.Wrong(
                at, $"the mark in {doubted.Cells[at]} may be a decimal mark or part thousands. Say which with --decimal comma or --decimal point.");
        }

        mark = found != '\0' ? found : open?.Mark ?? '.';
    }

    /// <summary>Null if the cell is no finite number.</summary>
    public double? Read(object cell)
    {
        if (cell is not string text)
        {
            return cell is double or int ? Convert.ToDouble(cell, CultureInfo.InvariantCulture) : null;
        }

        char other = mark == '.' ? ',' : '.';
        if (text.AsSpan().ContainsAny([other, ' ', '\'', '’', '\u00A0', '\u202F']))
        {
            text = Grouped().Match(text) is { Success: true } grouped && grouped.Groups["part"].Value[0] != mark
                ? text.Replace(grouped.Groups["part"].Value, "")
                : "";
        }

        return double.TryParse(text.Replace(mark, '.').Replace('−', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number) && !text.Contains(other, StringComparison.Ordinal) ? number : null;
    }

    [GeneratedRegex("^-?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex EitherWay();

    [GeneratedRegex(@"^-?[1-9][0-9]{0,2}(?<part>[.,'’\s])[0-9]{3}(\k<part>[0-9]{3})*(?!\k<part>)([.,][0-9]+)?$")]
    private static partial Regex Grouped();
}
