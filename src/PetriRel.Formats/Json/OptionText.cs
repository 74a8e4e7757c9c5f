using System.Collections;
using System.Globalization;
using PetriRel.Formats.Files;

namespace PetriRel.Formats.Json;

/// <summary>Turns an option from the command line or from code into what a file would hold.</summary>
internal static class OptionText
{
    private static readonly string[] RangeKeys = ["from", "to", "points", "scale"];

    public static JsonItem From(object value) => value switch
    {
        string text => Parse(text),
        bool truth => new JsonScalar(truth ? "true" : "false", IsQuoted: false),
        IFormattable number => JsonScalar.Of(number.ToString(null, CultureInfo.InvariantCulture)),
        IDictionary map => new JsonMap([.. map.Keys.Cast<object>().Select(key => new JsonMember(new($"{key}"), From(map[key] ?? "")))]),
        IEnumerable list => new JsonList([.. list.Cast<object>().Select(From)]),
        _ => throw new ArgumentException($"An option is a number, a text, a list or a dictionary, not a {value?.GetType().Name ?? "null"}.", nameof(value)),
    };

    /// <summary>Reads JSON, or the short forms that need no quoting in a shell: <c>1,2,3</c>, <c>from:to:points</c> and <c>key=value,key=value</c>.</summary>
    public static JsonItem Parse(string text)
    {
        text = Accents.Joined(text.Trim());
        if (text is ['[' or '{' or '"', ..] && AsJson(text) is { } item)
        {
            return item;
        }

        bool bracketed = text is ['[', .., ']'];
        var parts = Split(bracketed ? text[1..^1] : text, ',');
        var pairs = parts.ConvertAll(part => Split(part, '='));
        if (pairs.TrueForAll(pair => pair is [[.., not ('<' or '>' or '!')], _]))
        {
            return new JsonMap([.. pairs.Select(pair => new JsonMember(new(pair[0]), JsonScalar.Of(pair[1])))]);
        }

        if (bracketed || parts.Count > 1)
        {
            return new JsonList([.. parts.Select(JsonScalar.Of)]);
        }

        return Split(text, ':') is { Count: 3 or 4 } range
            ? new JsonMap([.. range.Zip(RangeKeys, (part, key) => new JsonMember(new(key), JsonScalar.Of(part)))])
            : JsonScalar.Of(text);
    }

    // Positions inside an option would be mistaken for positions in the model's file.
    private static JsonItem? AsJson(string text)
    {
        try
        {
            return JsonParser.Parse(text).WithoutPositions();
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static List<string> Split(string text, char separator)
    {
        List<string> parts = [];
        int depth = 0, start = 0;
        bool inName = false;
        for (int at = 0; at < text.Length; at++)
        {
            inName ^= text[at] == '\'';
            depth += inName ? 0 : text[at] switch { '(' or '[' or '{' => 1, ')' or ']' or '}' => -1, _ => 0 };
            if (text[at] == separator && depth == 0 && !inName)
            {
                parts.Add(text[start..at].Trim());
                start = at + 1;
            }
        }

        parts.Add(text[start..].Trim());
        return parts;
    }
}
