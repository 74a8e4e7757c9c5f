using System.Text.RegularExpressions;
using PetriRel.Solving;

namespace PetriRel.Text;

/// <summary>Fills in the plain titles of measures.</summary>
internal static partial class Titles
{
    /// <summary>The title of a measure for all its rows, as in "Chance of no failure by time t"; null if it declares none.</summary>
    public static string? Of(IEnumerable<MeasureDeclaration> measures, string name) =>
        measures.FirstOrDefault(measure => measure.Name == name)?.Title is { } title ? Key().Replace(title, Unfilled) : null;

    /// <summary>The title of one row, as in "Chance of no failure by 8760 h". A title that does not name every key is followed by the keys.</summary>
    public static string Of(MeasureDeclaration? measure, Row row, string? timeUnit)
    {
        if (measure?.Title is not [_, ..] title)
        {
            return RowText.Label(row);
        }

        string Filled(Match place) => row.At.FirstOrDefault(key => key.Key == place.Groups["key"].Value) switch
        {
            { Number: { } share } when place.Groups["percent"].Success => $"{Short(100 * share)}%",
            { Key: "t", Number: { } time } => timeUnit is null ? $"time {Short(time)}" : $"{Short(time)} {timeUnit}",
            { Number: { } number } => Short(number),
            var key => key.Name ?? Unfilled(place),
        };
        bool namesAll = !row.At.Select(key => key.Key).Except(Key().Matches(title).Select(place => place.Groups["key"].Value)).Any();
        return Key().Replace(title, Filled) + (namesAll ? "" : $" ({RowText.At(row)})");
    }

    private static string Unfilled(Match place) => place.Groups["key"].Value is var key and not "t" ? key : "time t";

    // A product such as 100 × 0.999 is off in its last digits.
    private static string Short(double number) => FormattableString.Invariant($"{number:G14}").ToLowerInvariant();

    [GeneratedRegex(@"\{(?<key>[\w-]+)(?<percent>:%)?\}")]
    private static partial Regex Key();
}
