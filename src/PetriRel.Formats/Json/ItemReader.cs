using PetriRel.Expressions;
using PetriRel.Nets;

namespace PetriRel.Formats.Json;

/// <summary>Reads JSON items as the shapes that a model expects, and notes each one that has another shape.</summary>
internal sealed class ItemReader(List<Mistake> mistakes)
{
    /// <summary>Whether a decimal comma is read as it stands, for an editor to show and its author to mend.</summary>
    public bool KeepsDecimalCommas { get; init; }

    /// <summary>The keyword that a word stands for, whatever its letter case and separators; null if none.</summary>
    public static string? Keyword(string word, IEnumerable<string> keywords) =>
        keywords.FirstOrDefault(keyword => keyword == word) ?? keywords.FirstOrDefault(keyword => Folded(keyword) == Folded(word));

    /// <summary>A sentence with the nearest valid name, or else with the valid names if they are few.</summary>
    public static string Suggestion(string name, IReadOnlyCollection<string> valid) => Spelling.Nearest(name, valid) switch
    {
        { } nearest => $"Did you mean '{nearest}'?",
        _ when valid.Count == 0 => "There are none.",
        _ => $"Choose from: {string.Join(", ", valid.Take(16))}{(valid.Count > 16 ? ", ..." : ".")}",
    };

    public void Report(string message, string? item, SourcePosition? position) => mistakes.Add(new(message, item, position));

    /// <summary>The members of an object whose keys are keywords. A null value counts as absent.</summary>
    public Dictionary<string, JsonMember> Fields(IReadOnlyList<JsonMember> members, string? item, IReadOnlyCollection<string> keywords, string noun = "key")
    {
        Dictionary<string, JsonMember> fields = [];
        foreach (var member in members)
        {
            string place = item is null ? member.Key.Text : $"{item}.{member.Key.Text}";
            if (Keyword(member.Key.Text, keywords) is not { } keyword)
            {
                Report($"Unknown {noun} '{member.Key.Text}'. {Suggestion(member.Key.Text, keywords)}", place, member.Key.Position);
            }
            else if (member.Value is not JsonNull && !fields.TryAdd(keyword, member))
            {
                Report(Repeated(keyword, fields[keyword]), place, member.Key.Position);
            }
        }

        return fields;
    }

    /// <summary>The members of an object whose keys are the user's names.</summary>
    public List<JsonMember> Entries(JsonItem? value, string item, string expected)
    {
        Dictionary<string, JsonMember> seen = [];
        List<JsonMember> entries = [];
        foreach (var member in Map(value, item, expected)?.Members ?? [])
        {
            if (seen.TryAdd(member.Key.Text, member))
            {
                entries.Add(member);
            }
            else
            {
                Report(Repeated(member.Key.Text, seen[member.Key.Text]), $"{item}.{member.Key.Text}", member.Key.Position);
            }
        }

        return entries;
    }

    public JsonMap? Map(JsonItem? value, string item, string expected) => As<JsonMap>(value, item, expected);

    public Written? Text(JsonItem? value, string item, string expected = "a text") =>
        As<JsonScalar>(value, item, expected) is { } scalar ? new(scalar.Text, scalar.Position) : null;

    public Written? Expression(JsonItem? value, string item, string expected = "a number or an expression")
    {
        var written = Text(value, item, expected);
        if (written is not null && !KeepsDecimalCommas && DecimalComma.Find(written.Text) is { } number)
        {
            Report(DecimalComma.Advice(number), item, written.Position);
            return null;
        }

        return written;
    }

    private static string Folded(string word) => word.Trim().Replace("-", "").Replace("_", "").Replace(" ", "").ToUpperInvariant();

    private static string Repeated(string key, JsonMember first) =>
        $"Duplicate key: '{key}' is given twice{(first.Key.Position is { } position ? $", first on line {position.Line}" : "")}.";

    private T? As<T>(JsonItem? value, string item, string expected)
        where T : JsonItem
    {
        if (value is JsonList { Position: null, Items: [JsonScalar { IsQuoted: false } whole, JsonScalar { IsQuoted: false } fraction] })
        {
            // The command line reads 2,5 as a list.
            Report(DecimalComma.Advice($"{whole.Text},{fraction.Text}"), item, null);
        }
        else if (value is not (null or T))
        {
            Report($"Expected {expected}, but found {value.Description}.", item, value.Position);
        }

        return value as T;
    }
}
