using PetriRel.Formats.Json;
using static System.FormattableString;

namespace PetriRel.Formats.Field;

/// <summary>The durations in a table that ended in a failure, those still running, and what had to be assumed.</summary>
internal sealed record FieldRecords(double[] Failures, double[] Running, string? Unit, List<string> Warnings);

/// <summary>Reads durations and their status from a table.</summary>
internal static class FieldReader
{
    private static readonly (string[] Names, double Seconds)[] Units =
    [
        (["s", "sec", "second", "seconds"], 1), (["min", "minute", "minutes"], 60), (["h", "hr", "hour", "hours"], 3600), (["d", "day", "days"], 86_400),
        (["w", "week", "weeks"], 604_800), (["y", "a", "yr", "year", "years"], 365 * 86_400),
    ];

    public static FieldRecords Read(byte[] bytes, FieldColumns asked, CancellationToken cancellation)
    {
        string? problem = (asked.From is null) != (asked.To is null) ? "--from and --to go together."
            : asked is { Duration: not null, From: not null } ? "Give --column, or --from and --to, but not both."
            : asked is { Until: not null, From: null } ? "--until needs --from and --to."
            : asked is { Failed.Count: > 0, Status: null } ? "--failed needs --status."
            : asked is { Status: not null, Duration: null, From: null } ? "--status needs --column, or --from and --to."
            : null;
        var table = problem is null
            ? Table.Read(bytes, [asked.Duration ?? asked.From, asked.To, asked.Status], asked.Sheet, cancellation)
            : throw new InputException(problem);
        var (first, last, status) = (table.Columns[0]!, table.Columns[1], table.Columns[2]);
        List<string> warnings = [];
        double[] durations = first.Cells.Count == 0 ? throw new InputException("The table has no rows.")
            : last is null ? Durations(first, asked, table)
            : IsReading(first.Cells[0]) ? Readings(first, last, asked, table)
            : Periods(first, last, asked);
        bool[] failed = status is null ? Array.ConvertAll(durations, _ => true) : StatusCells.Read(status, asked.Failed, warnings);
        for (int row = 0; row < durations.Length; row++)
        {
            if (last is not null && last.Cells[row] is null)
            {
                failed[row] = status is null || !failed[row] ? false : throw last.Wrong(row, "the row is a failure, but has no end.");
            }

            if (durations[row] < 0 || (durations[row] == 0 && failed[row]))
            {
                throw (last ?? first).Wrong(row, durations[row] == 0
                    ? "a failure after no time at all has no likelihood. If the clock was too coarse, enter half its step."
                    : last is null ? Invariant($"a duration cannot be negative, but this is {durations[row]}.") : "it ends before it starts.");
            }
        }

        if (status is null
            && table.Header.FirstOrDefault(name => ItemReader.Keyword(name, ["status", "state", "censored", "failed", "event"]) is not null) is { } unused)
        {
            warnings.Add($"Every row counts as a failure. If the column '{unused}' says otherwise, name it with --status.");
        }

        return new([.. durations.Where((_, row) => failed[row])], [.. durations.Where((_, row) => !failed[row])], asked.Unit, warnings);
    }

    private static double SecondsIn(string? unit) =>
        Array.Find(Units, own => own.Names.Contains(unit?.Trim(), StringComparer.OrdinalIgnoreCase)) is { Seconds: > 0 } found
            ? found.Seconds
            : throw new InputException(
                $"{(unit is null ? "Dates and clock times need a unit" : $"There is no unit '{unit}'")}. Give --unit s, min, h, d, w or y.");

    /// <summary>A number of eight digits or more is likelier a date such as 20250131, which must not be subtracted.</summary>
    private static bool IsReading(object? cell) => cell is not null && DateCells.Read(cell) == default
        && ((bool[])[true, false]).Any(comma => new NumberCells([], comma, false).Read(cell) < 1e7);

    private static InputException Unreadable(Column column, int row, string kind) =>
        column.Wrong(row, column.Cells[row] is { } cell ? Invariant($"'{cell}' is not {kind}.") : "the cell is empty.");

    private static double[] Durations(Column column, FieldColumns asked, Table table)
    {
        NumberCells numbers = new([column], asked.DecimalComma, table.HasSemicolons);
        Lazy<double> unit = new(() => SecondsIn(asked.Unit));
        return [.. column.Cells.Select((cell, row) => (cell is null ? null : DateCells.Seconds(cell) is { } seconds ? seconds / unit.Value : numbers.Read(cell))
            ?? throw Unreadable(column, row, "a duration"))];
    }

    /// <summary>The differences of a meter's readings.</summary>
    private static double[] Readings(Column from, Column to, FieldColumns asked, Table table)
    {
        NumberCells numbers = new([from, to], asked.DecimalComma, table.HasSemicolons);
        double At(Column column, int row, string? absent) =>
            ((column.Cells[row] ?? absent) is { } cell ? numbers.Read(cell) : null) ?? throw Unreadable(column, row, "a number");
        return asked.Unit is null
            ? [.. from.Cells.Select((_, row) => At(to, row, asked.Until) - At(from, row, null))]
            : throw from.Wrong(0, "this is a number, not a date, so its unit is unknown. Leave out --unit to subtract a meter's readings.");
    }

    private static double[] Periods(Column from, Column to, FieldColumns asked)
    {
        double unit = SecondsIn(asked.Unit);
        var until = DateCells.Read(asked.Until);
        if (asked.Until is not null && until == default)
        {
            throw new InputException($"--until takes a date such as 2025-12-31, not '{asked.Until}'.");
        }

        DateReadings At(Column column, int row) => column.Cells[row] is null && column == to
            ? until != default ? until : throw to.Wrong(row, "the cell is empty. If that row was still running, say with --until when the records stop.")
            : DateCells.Read(column.Cells[row]) is var own && own != default ? own : throw Unreadable(column, row, "a date");
        var rows = Numerics.OrderedParallel.Map([.. Enumerable.Range(0, from.Cells.Count).Chunk(4096)], block =>
            Array.ConvertAll(block, row => (From: At(from, row), To: At(to, row)))).SelectMany(block => block).ToArray();
        TimeSpan? Length(int row, bool dayFirst) => rows[row].To.In(dayFirst) - rows[row].From.In(dayFirst);

        // The first date that can be read only one way settles the order.
        var all = Enumerable.Range(0, rows.Length);
        bool? isDayFirst = asked.DayFirst
            ?? all.Where(row => Length(row, true) is null || Length(row, false) is null).Select(row => (bool?)(Length(row, true) is not null)).FirstOrDefault();
        if (isDayFirst is null && all.FirstOrDefault(row => Length(row, true) != Length(row, false), -1) is >= 0 and var open)
        {
            throw from.Wrong(open, "these dates could have the day first or the month first. Say which with --dates day-first or --dates month-first.");
        }

        return [.. all.Select(row => Length(row, isDayFirst ?? true)?.TotalSeconds / unit ?? throw Unreadable(
            rows[row].From.In(isDayFirst ?? true) is null
                ? from
                : to, row, $"a date with the {(isDayFirst ?? true ? "day" : "month")} first, as the others are"))];
    }
}
