using PetriRel.Numerics;
using PetriRel.Solving;

namespace PetriRel.Text;

/// <summary>One answer in plain words.</summary>
/// <param name="Title">What it is, as in "Availability".</param>
/// <param name="Value">Its rounded value, with its unit.</param>
/// <param name="Remark">The same in everyday terms, as in "about 68 min down a year".</param>
/// <param name="Row">The row that it stands for.</param>
internal sealed record Headline(string Title, string Value, string? Remark, Row Row)
{
    public string Text => Remark is null ? Value : $"{Value}, {Remark}";
}

/// <summary>Picks the few rows that answer an analysis's question, and words them.</summary>
internal static class Headlines
{
    private const int Most = 6, MostOfAMeasure = 3, MostByName = 5;
    private const double Minute = 1 / 60.0, Second = Minute / 60, Day = 24, Year = 8760;

    // A measure is left out where the first of its pair has a row at the same keys, since that says the same.
    private static readonly (string Kept, string Complement)[] Pairs =
    [
        ("availability", "unavailability"), ("interval-availability", "interval-unavailability"), ("reliability", "unreliability"),
        ("completion-probability", "failure-probability"),
    ];

    public static List<Headline> Of(IReadOnlyList<MeasureDeclaration> measures, IReadOnlyList<Row> rows, string? timeUnit)
    {
        var declared = measures.ToDictionary(measure => measure.Name);
        var all = rows.GroupBy(row => row.Measure).ToList();
        var chosen = all.FindAll(own => declared.GetValueOrDefault(own.Key)?.IsHeadline == true);
        List<Row> picked = [.. (chosen.Count > 0 ? chosen : all.Take(1)).SelectMany(own => Foremost([.. own]))];
        Row? Partner(Row row, string measure) => picked.Find(other => other.Measure == measure && other.At.SequenceEqual(row.At));
        Headline Worded(Row row)
        {
            var measure = declared.GetValueOrDefault(row.Measure);
            var complement = Pairs.Where(pair => pair.Kept == row.Measure).Select(pair => Partner(row, pair.Complement)).FirstOrDefault();
            var (value, remark) = Words(measure?.Unit, row.Estimate, timeUnit);
            return new(Titles.Of(measure, row, timeUnit), value, DownTime(row, complement) ?? Unlikely(complement) ?? remark, row);
        }

        return [.. picked.Where(row => !Pairs.Any(pair => pair.Complement == row.Measure && Partner(row, pair.Kept) is not null)).Take(Most).Select(Worded)];
    }

    /// <summary>The rows at the last time: all if they are few, else the largest of those that go by name, or the last.</summary>
    private static IEnumerable<Row> Foremost(List<Row> rows)
    {
        static double? Time(Row row) => row.At.FirstOrDefault(key => key.Key == "t").Number;
        double? last = rows.Max(Time);
        var latest = rows.FindAll(row => Time(row) == last);
        bool goByName = latest[0].At.All(key => key.Name is not null || key.Key == "t");
        return goByName ? latest.OrderByDescending(row => Math.Abs(row.Estimate.Value)).Take(latest.Count <= MostByName ? MostByName : MostOfAMeasure)
            : latest.Count <= MostOfAMeasure ? latest
            : latest.TakeLast(1);
    }

    private static (string Value, string? Remark) Words(MeasureUnit? unit, Estimate estimate, string? timeUnit)
    {
        double? hours = estimate.Value > 0 && double.IsFinite(estimate.Value) ? HoursIn(timeUnit) : null;
        return unit switch
        {
            MeasureUnit.Probability => (Rounding.Probability(estimate), null),
            MeasureUnit.Time => (
                Rounding.Number(estimate, timeUnit is null ? "" : $" {timeUnit}"),
                hours is { } length && UnitFor(estimate.Value * length).Hours != length ? Duration(estimate * Estimate.Exact(length)) : null),
            MeasureUnit.Frequency => (
                Rounding.Number(estimate, timeUnit is null ? "" : $" / {timeUnit}"),
                hours is < Year && estimate.Value > 2 * estimate.Error ? Often(estimate * Estimate.Exact(Year / hours.Value)) : null),
            _ => (Rounding.Number(estimate), null),
        };
    }

    /// <summary>A share of the long run is the same share of a year, whatever the model's unit.</summary>
    private static string? DownTime(Row row, Row? complement)
    {
        Estimate? down = row.At.Count > 0 ? null
            : row.Measure == "availability" ? complement?.Estimate ?? Estimate.Exact(1) - row.Estimate
            : row.Measure == "unavailability" ? row.Estimate
            : null;
        return down is { Value: < 0.5 } share && share.Value > 2 * share.Error ? $"{Duration(share * Estimate.Exact(Year))} down a year" : null;
    }

    /// <summary>Nines are hard to count, so a small complement is given too.</summary>
    private static string? Unlikely(Row? complement) =>
        complement is { Estimate.Value: > 0 and < 1e-3 } ? $"{complement.Measure} {Rounding.Probability(complement.Estimate)}" : null;

    private static string Often(Estimate yearly) =>
        yearly.Value >= 1 ? $"{About(yearly, "")} a year" : $"once in {Duration(Estimate.Exact(Year) / yearly)}";

    private static string Duration(Estimate hours) =>
        UnitFor(hours.Value) is var (name, length) ? About(hours / Estimate.Exact(length), $" {name}") : "";

    private static string About(Estimate estimate, string unit) =>
        Rounding.Number(estimate, unit, digits: 2) is var text && char.IsDigit(text[0]) ? $"about {text}" : text;

    private static (string Name, double Hours) UnitFor(double hours) => hours switch
    {
        < 2 * Minute => ("s", Second),
        < 2 => ("min", Minute),
        < 3 * Day => ("h", 1),
        < 2 * Year => ("days", Day),
        _ => ("years", Year),
    };

    private static double? HoursIn(string? unit) => unit?.Trim().ToLowerInvariant() switch
    {
        "s" or "sec" or "second" or "seconds" => Second,
        "min" or "minute" or "minutes" => Minute,
        "h" or "hr" or "hour" or "hours" => 1,
        "d" or "day" or "days" => Day,
        "week" or "weeks" => 7 * Day,
        "y" or "yr" or "year" or "years" => Year,
        _ => null,
    };
}
