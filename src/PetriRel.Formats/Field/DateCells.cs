using System.Globalization;
using System.Text.RegularExpressions;

namespace PetriRel.Formats.Field;

/// <summary>A date as both orders of day and month read it. A reading that gives no date is null.</summary>
internal readonly record struct DateReadings(DateTime? DayFirst, DateTime? MonthFirst)
{
    public DateTime? In(bool dayFirst) => dayFirst ? DayFirst : MonthFirst;
}

/// <summary>Reads dates and clock times in their usual spellings. A time without a zone is taken as written.</summary>
internal static partial class DateCells
{
    private static readonly DateTimeFormatInfo English = CultureInfo.InvariantCulture.DateTimeFormat;

    public static DateReadings Read(object? cell)
    {
        if (cell is not string text || DateAndTime().Match(text) is not { Success: true } match)
        {
            return new(cell as DateTime?, cell as DateTime?);
        }

        int Number(int group) => match.Groups[group] is { Success: true } own ? int.Parse(own.ValueSpan, CultureInfo.InvariantCulture) : 0;
        int Month(int group) => char.IsDigit(match.Groups[group].ValueSpan[0]) ? Number(group)
            : 1 + Array.FindIndex(English.MonthNames, name => name.StartsWith(match.Groups[group].Value, StringComparison.OrdinalIgnoreCase));
        int hour = match.Groups[7].Success
            ? (Number(4) is < 1 or > 12 ? 99 : (Number(4) % 12) + (match.Groups[7].ValueSpan[0] is 'p' or 'P' ? 12 : 0))
            : Number(4);
        double seconds = match.Groups[6].Success ? double.Parse(match.Groups[6].Value.Replace(',', '.'), CultureInfo.InvariantCulture) : 0;
        int zone = (match.Groups[8].ValueSpan is "-" ? -1 : 1) * ((60 * Number(9)) + Number(10));
        DateTime? At(int yearGroup, int monthGroup, int dayGroup)
        {
            if (!char.IsDigit(match.Groups[dayGroup].ValueSpan[0]) || match.Groups[yearGroup].Length is not (2 or 4))
            {
                return null;
            }

            var (year, month, day) = (English.Calendar.ToFourDigitYear(Number(yearGroup)), Month(monthGroup), Number(dayGroup));
            return year is >= 1000 and < 9999 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
                && (hour < 24 || (hour, Number(5), seconds) == (24, 0, 0)) && Number(5) < 60 && seconds < 61
                ? new DateTime(year, month, day).AddMinutes((60 * hour) + Number(5) - zone).AddSeconds(seconds)
                : null;
        }

        bool IsWord(int group) => char.IsLetter(match.Groups[group].ValueSpan[0]);
        var only = IsWord(1) ? At(3, 1, 2) : match.Groups[1].Length == 4 ? At(1, 2, 3) : IsWord(2) ? At(3, 2, 1) : null;
        return IsWord(1) || IsWord(2) || match.Groups[1].Length == 4 ? new(only, only) : new(At(3, 2, 1), At(3, 1, 2));
    }

    /// <summary>A duration such as 36:15 or 1:02:30, in seconds. A workbook keeps one as a time on its first days.</summary>
    public static double? Seconds(object cell) => cell switch
    {
        TimeSpan span => span.TotalSeconds,
        DateTime { Year: 1899 } time => time.TimeOfDay.TotalSeconds,
        string text when text.Contains(':', StringComparison.Ordinal) && Clock().Match(text) is { Success: true } match => Enumerable.Range(1, 3)
            .Sum(part => Math.Pow(60, 3 - part) * double.Parse($"0{match.Groups[part].Value.Replace(',', '.')}", CultureInfo.InvariantCulture)),
        _ => null,
    };

    [GeneratedRegex(
        @"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?([0-9]{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?[-./ ] ?"
            + @"([0-9]{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?[-./, ] ?([0-9]{1,4})"
            + @"(?:(?:T|,? +)([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}(?:[.,][0-9]{1,9})?))?"
            + @"\s?(?:([ap])\.?m\.?)? ?(?:Z|UTC|GMT)?(?:([-+])([0-9]{2}):?([0-9]{2})?)?)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex DateAndTime();

    [GeneratedRegex("^([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))?$")]
    private static partial Regex Clock();
}
