using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using PetriRel.Formats.Files;
using PetriRel.Formats.Json;

namespace PetriRel.Formats.Field;

/// <summary>A column of a table. A cell is null, a text, or in a workbook also a number, a date, a duration or a truth value.</summary>
internal sealed record Column(string Name, int Index, List<object?> Cells, List<int> Lines)
{
    public InputException Wrong(int row, string problem) => new($"Line {Lines[row]}, column '{Name}': {problem}", position: new(Lines[row], Index + 1));
}

/// <summary>Some named columns of a CSV file or a workbook, without the lines above the header and the empty rows.</summary>
/// <param name="Columns">Those asked for, in that order; null for a name that was null.</param>
/// <param name="Header">The names of all.</param>
/// <param name="HasSemicolons">Whether semicolons part the cells, as they do where numbers have a decimal comma.</param>
internal sealed record Table(Column?[] Columns, string[] Header, bool HasSemicolons)
{
    public const int MostBytes = 256 << 20, MostRows = 5_000_000;

    private const int MostTitleLines = 100;
    private const long MostUnpacked = 2L << 30;

    /// <summary>With no first name, the table must have one column, which is taken.</summary>
    public static Table Read(byte[] bytes, string?[] names, string? sheet, CancellationToken cancellation)
    {
        // The reader's settings ask for Windows-1252 when they are made.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            return bytes is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] ? ReadWorkbook(bytes, names, sheet, cancellation)
                : sheet is null ? ReadText(TextDecoder.Normalize(TextDecoder.Decode(bytes)), names, cancellation)
                : throw new InputException("This file is no workbook, so there is no sheet to choose.");
        }
        catch (Exception problem) when (problem is not (InputException or OperationCanceledException or OutOfMemoryException))
        {
            throw new InputException($"The file cannot be read as a table. Save it as .xlsx or .csv, without a password. ({problem.Message})");
        }
    }

    private static Table ReadWorkbook(byte[] bytes, string?[] names, string? sheet, CancellationToken cancellation)
    {
        using (var archive = bytes[0] == 0x50 ? new ZipArchive(new MemoryStream(bytes)) : null)
        {
            if (archive?.Entries.Sum(entry => (double)entry.Length) > MostUnpacked)
            {
                throw new InputException($"Unpacked, the workbook is larger than the limit of {MostUnpacked >> 30} GB.");
            }
        }

        using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes), new() { SinglePassMode = true });
        List<string[]> seen = [];
        List<string> sheets = [];
        do
        {
            sheets.Add(reader.Name);
            if ((sheet is null || ItemReader.Keyword(sheet, [reader.Name]) is not null) && FindHeader(reader, names, seen) is { } header)
            {
                return Body(reader, header, names, null, cancellation);
            }
        }
        while (reader.NextResult());

        throw sheet is null || seen.Count > 0 ? NoHeader(names, seen) : new($"There is no sheet '{sheet}'. {ItemReader.Suggestion(sheet, sheets)}");
    }

    private static Table ReadText(string text, string?[] names, CancellationToken cancellation)
    {
        if (text.Contains('\0', StringComparison.Ordinal))
        {
            throw new InputException("The file holds binary data, not a table.");
        }

        IExcelDataReader Open(string part, char separator) => ExcelReaderFactory.CreateCsvReader(
            new MemoryStream(Encoding.UTF8.GetBytes(part)), new() { AutodetectSeparators = [separator], FallbackEncoding = Encoding.UTF8 });

        // The separator is the one that parts the header most. In a single column a comma is a decimal comma, hence the order.
        List<string[]> seen = [];
        var choices = ";\t,|".Select(separator =>
        {
            using var head = Open(text[..Math.Min(text.Length, 100_000)], separator);
            return (separator, Header: FindHeader(head, names, seen));
        }).ToList();
        bool isWider = names[0] is null && choices.Exists(choice => choice.Header is null);
        if (choices.MaxBy(choice => choice.Header?.Names.Length ?? 0) is not { Header: not null } best || isWider)
        {
            throw NoHeader(names, seen);
        }

        using var reader = Open(text, best.separator);
        return Body(reader, FindHeader(reader, names, [])!, names, best.separator, cancellation);
    }

    private static object? Cell(IExcelDataReader reader, int index) =>
        index >= reader.FieldCount ? null
        : reader.GetValue(index) is var cell && cell is string text ? (text.Trim() is { Length: > 0 } trimmed ? trimmed : null)
        : cell;

    private static int IndexOf(string name, string[] header) =>
        ItemReader.Keyword(Accents.Joined(name), header) is { } found ? Array.IndexOf(header, found) : -1;

    /// <summary>The first line with every name. Without a first name it is the one before the first number, and may be absent.</summary>
    private static HeaderLine? FindHeader(IExcelDataReader reader, string?[] names, List<string[]> seen)
    {
        string[] before = [];
        for (int line = 1; line <= MostTitleLines && reader.Read(); line += 1 + seen[^1].Sum(cell => cell.Count('\n')))
        {
            string[] cells = [.. Enumerable.Range(0, reader.FieldCount)
                .Select(index => Accents.Joined(Convert.ToString(Cell(reader, index), System.Globalization.CultureInfo.InvariantCulture) ?? ""))];
            seen.Add(cells = cells[..(Array.FindLastIndex(cells, cell => cell.Length > 0) + 1)]);
            if (names[0] is null && Array.Exists(
                cells, cell => cell is [>= '0' and <= '9' or '.' or '-', ..] && !cell.Any(letter => char.IsLetter(letter) && letter is not ('e' or 'E'))))
            {
                return before.Length <= 1 ? new(before is [] ? ["1"] : before, line, IsOnData: true) : null;
            }

            if (names[0] is not null && Array.TrueForAll(names, name => name is null || IndexOf(name, cells) >= 0))
            {
                return new(cells, line + cells.Sum(cell => cell.Count('\n')) + 1, IsOnData: false);
            }

            before = cells.Length > 0 ? cells : before;
        }

        return null;
    }

    private static InputException NoHeader(string?[] names, List<string[]> seen)
    {
        string[] header =
            [.. seen.MaxBy(cells => (names.OfType<string>().Count(name => IndexOf(name, cells) >= 0), cells.Count(cell => cell.Any(char.IsLetter))))
                ?.Where(cell => cell.Length > 0) ?? []];
        string? missing = names.OfType<string>().FirstOrDefault(name => IndexOf(name, header) < 0);
        return new(header.Length == 0 ? "The file has no header."
            : missing is null ? $"Say with --column which column holds the durations, or give --from and --to. {ItemReader.Suggestion("", header)}"
            : $"There is no column '{missing}'. {ItemReader.Suggestion(missing, header)}");
    }

    private static Table Body(IExcelDataReader reader, HeaderLine header, string?[] names, char? separator, CancellationToken cancellation)
    {
        List<int> lines = [];
        Column? Find(string? name, int index) => name is null ? (index == 0 ? new(header.Names[0], 0, [], lines) : null)
            : header.Names.Count(own => own == ItemReader.Keyword(Accents.Joined(name), header.Names)) > 1
                ? throw new InputException($"Two columns are called '{name}'.")
            : new(header.Names[IndexOf(name, header.Names)], IndexOf(name, header.Names), [], lines);
        Column?[] columns = [.. names.Select(Find)];
        string? label = null;
        Column[] wanted = [.. columns.OfType<Column>()];
        for (var (line, hasRow) = (header.Next, header.IsOnData); hasRow || reader.Read(); line++, hasRow = false)
        {
            cancellation.ThrowIfCancellationRequested();
            var (filled, breaks) = (0, 0);
            for (int index = 0; index < reader.FieldCount; index++)
            {
                object? cell = Cell(reader, index);
                filled = cell is null ? filled : index + 1;
                breaks += separator is { } own && cell is string text ? Breaks(text, own, header.Names.Length, new(line, index + 1)) : 0;
            }

            if (filled > header.Names.Length && separator is not null)
            {
                throw new InputException(
                    $"Line {line} has more cells than the header. A cell that holds a '{separator}' needs quotation marks.", position: new(line, filled));
            }

            if (filled > 0)
            {
                lines.Add(
                    lines.Count < MostRows ? line : throw new InputException($"The table has more rows than the limit of {MostRows / 1_000_000} million."));
                label = Cell(reader, 0) as string;
                Array.ForEach(wanted, column => column.Cells.Add(Cell(reader, column.Index)));
            }

            line += breaks;
        }

        return ItemReader.Keyword(label?.TrimEnd(':') ?? "", ["total", "totals", "grand total", "sum", "average", "mean", "median"]) is null
            ? new(columns, header.Names, separator == ';' && header.Names.Length > 1)
            : throw new InputException($"Line {lines[^1]} sums up the others ('{label}'), and is no record. Take it out.", position: new(lines[^1], 1));
    }

    /// <summary>The line ends inside a cell. One that holds whole rows has a quotation mark that was never closed.</summary>
    private static int Breaks(string cell, char separator, int width, SourcePosition position) =>
        !cell.Contains('\n', StringComparison.Ordinal) ? 0
        : cell.Split('\n') is var parts && parts.Skip(1).Any(part => part.Count(separator) >= width - 1 && part.Any(char.IsDigit))
            ? throw new InputException($"Line {position.Line} has a quotation mark that is not closed before the next row.", position: position)
            : parts.Length - 1;

    /// <param name="Names">The columns' names.</param>
    /// <param name="Next">The number of the first line of data.</param>
    /// <param name="IsOnData">Whether the reader already stands on that line.</param>
    private sealed record HeaderLine(string[] Names, int Next, bool IsOnData);
}
