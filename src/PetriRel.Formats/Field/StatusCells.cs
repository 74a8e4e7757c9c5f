using System.Globalization;
using PetriRel.Formats.Json;

namespace PetriRel.Formats.Field;

/// <summary>Tells failures from units still running.</summary>
internal static class StatusCells
{
    private static readonly string[] Failed = ["f", "failed", "failure", "fail", "fault", "faulty", "broken", "dead", "died", "down", "event", "uncensored"];

    private static readonly string[] Running =
    [
        "s", "c", "running", "still running", "suspended", "suspension", "censored", "right censored", "censor", "ok", "up", "alive", "working", "operating",
        "in service", "survived", "survivor", "not failed", "unfailed", "ongoing",
    ];

    private static readonly string[] Yes = ["1", "1.0", "1,0", "yes", "y", "true"], No = ["0", "0.0", "0,0", "no", "n", "false"];

    public static bool[] Read(Column column, IReadOnlyList<string> failed, List<string> warnings)
    {
        // Under a heading such as "censored", yes means that it has not failed.
        bool isInverted = ItemReader.Keyword(column.Name.TrimEnd('?'), Running) is { Length: > 1 }
            || ((string[])["censor", "suspen", "running"]).Any(stem => column.Name.Replace("uncensor", "", StringComparison.OrdinalIgnoreCase)
                .Contains(stem, StringComparison.OrdinalIgnoreCase));
        Dictionary<string, bool> known = [];
        bool Meaning(string word, int row)
        {
            bool IsIn(IEnumerable<string> words) => !word.StartsWith('-') && ItemReader.Keyword(word, words) is not null;
            if (failed.Count > 0 || IsIn(Failed) || IsIn(Running))
            {
                return failed.Count > 0 ? failed.Contains(word) || IsIn(failed) : IsIn(Failed);
            }

            warnings.AddRange(
                isInverted && IsIn(Yes) ? [$"In the column '{column.Name}', {word} is taken to mean still running. --failed says otherwise."] : []);
            return IsIn(Yes) || IsIn(No) ? IsIn(Yes) != isInverted : throw column.Wrong(
                row, $"{(word.Length == 0 ? "an empty cell" : $"'{word}'")} says neither failed nor running. "
                    + "Use F and S, or 1 and 0, or list the failures' words with --failed.");
        }

        bool[] meanings = [.. column.Cells.Select(cell => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "")
            .Select((word, row) => known.TryGetValue(word, out bool own) ? own : known[word] = Meaning(word, row))];
        return failed.FirstOrDefault(word => ItemReader.Keyword(word, known.Keys) is null) is { } absent
            ? throw new InputException($"No cell of the column '{column.Name}' says '{absent}'. {ItemReader.Suggestion(absent, known.Keys)}")
            : meanings;
    }
}
