using System.Globalization;
using System.Text.RegularExpressions;
using PetriRel.Formats.Xml;
using PetriRel.Nets;

namespace PetriRel.Formats.Trees;

/// <summary>A gate, a dependency, a restriction or a basic event.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Kind">Its keyword in lower case, such as <c>and</c> or <c>vot</c>; empty for a basic event.</param>
/// <param name="Inputs">The names that follow the keyword.</param>
/// <param name="Values">An event's attributes, the chance of a <c>pdep</c> under that key, or the threshold of a <c>vot</c>.</param>
internal sealed record GalileoElement(Written Name, string Kind, List<Written> Inputs, Dictionary<string, Written> Values)
{
    public bool IsEvent => Kind.Length == 0;

    /// <summary>Whether it has an output. A dependency or a restriction has none.</summary>
    public bool CanFail => Kind is not ("pdep" or "seq" or "mutex");

    public string? this[string key] => Values.GetValueOrDefault(key)?.Text;
}

/// <summary>The statements of a Galileo file, as Storm reads them. Keywords may have any letter case.</summary>
internal sealed partial class GalileoFile
{
    private static readonly string[] Attributes = ["lambda", "dorm", "prob", "phases", "repair", "shape", "rate", "mean", "stddev", "interval",
        "cov", "res", "repl"];

    public GalileoFile(string text)
    {
        List<Written> words = [];
        int line = 1, lineStart = 0;
        foreach (Match match in Token().Matches(text))
        {
            SourcePosition at = new(line, match.Index - lineStart + 1);
            if (match.Groups["open"].Success)
            {
                throw new InputException($"The {(match.Value == "\"" ? "quotation mark" : "comment")} that begins here is never closed.", position: at);
            }

            words.AddRange(match.Groups["word"].Success ? [new(match.Value, at)] : []);
            if (match.Value == ";" && words.Count > 0)
            {
                Read(words);
                words = [];
            }

            (line, lineStart) = match.ValueSpan.Count('\n') is > 0 and var ends
                ? (line + ends, match.Index + match.Value.LastIndexOf('\n') + 1)
                : (line, lineStart);
        }

        if (words.Count > 0 || Top is null)
        {
            throw new InputException(words.Count > 0
                ? "This statement does not end with a semicolon."
                : "No toplevel names the top event.", position: words.FirstOrDefault()?.Position);
        }
    }

    public Written Top { get; private set; }

    public List<Written> Parameters { get; } = [];

    public OrderedDictionary<string, GalileoElement> Elements { get; } = [];

    public static bool Recognizes(string text) => text.AsSpan().TrimStart() is not ['{', ..] && TopLevel().IsMatch(text);

    private static Written Unquoted(Written word) => word with { Text = word.Text.Trim('"') };

    private static InputException Wrong(string message, Written at) => new(message, position: at.Position);

    [GeneratedRegex("""\s+|//[^\n]*|/\*[\s\S]*?\*/|;|(?<open>/\*|"(?![^"\n]*"))|(?<word>"[^"\n]*"|(?:[^\s";/=]|/(?![/*])|(?<!<)[ \t]*=[ \t]*|=)+)""")]
    private static partial Regex Token();

    [GeneratedRegex("""(^|;|\*/)[ \t]*toplevel\s+("[^"\n]*"|[^\s;]+)""", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex TopLevel();

    [GeneratedRegex("^(vot(?<least>[0-9]{1,9})|(?<least>[0-9]{1,9})of(?<all>[0-9]{1,9}))$")]
    private static partial Regex Voting();

    private static GalileoElement Event(Written name, List<Written> words)
    {
        Dictionary<string, Written> values = [];
        foreach (var word in words)
        {
            string[] parts = word.Text.Split('=', 2, StringSplitOptions.TrimEntries);
            string key = parts[0].ToLowerInvariant();
            if (parts is not [_, { Length: > 0 }] || !Attributes.Contains(key) || !values.TryAdd(key, word with { Text = parts[1] }))
            {
                throw Wrong(
                    $"'{word.Text}' of the event '{name.Text}' cannot be carried over. "
                    + $"An event takes each of these once, as key=value: {string.Join(", ", Attributes)}.", word);
            }
        }

        return new(name, "", [], values);
    }

    private static GalileoElement Gate(Written name, Written type, List<Written> inputs)
    {
        string kind = type.Text.ToLowerInvariant();
        if (Voting().Match(kind) is { Success: true } vote)
        {
            return !vote.Groups["all"].Success || int.Parse(vote.Groups["all"].Value, CultureInfo.InvariantCulture) == inputs.Count
                ? new(name, "vot", inputs, new() { ["vot"] = new(vote.Groups["least"].Value) })
                : throw Wrong($"The gate '{name.Text}' is {kind}, but it has {inputs.Count} inputs.", type);
        }

        return kind switch
        {
            "and" or "or" or "seq" or "mutex" => new(name, kind, inputs, []),
            "pand" or "pand-incl" or "pand<=" => new(name, "pand", inputs, []),
            "por" or "por-incl" or "por<=" => new(name, "por", inputs, []),
            "wsp" or "csp" or "hsp" or "spare" => new(name, "spare", inputs, []),
            "fdep" => new(name, "pdep", inputs, []),
            _ when kind.Split('=')[0].Trim() == "pdep" && kind.Contains('=', StringComparison.Ordinal) =>
                new(name, "pdep", inputs, new() { ["pdep"] = type with { Text = type.Text.Split('=', 2)[1] } }),
            _ => throw Wrong($"The gate '{name.Text}' is of the type '{type.Text}', which cannot be carried over.", type),
        };
    }

    private void Read(List<Written> words)
    {
        var name = Unquoted(words[0]);
        switch (words[0].Text.ToLowerInvariant(), words.Count)
        {
            case ("toplevel", 2):
                Top = Top is null ? Unquoted(words[1]) : throw Wrong("There is a second toplevel.", name);
                break;
            case ("param", 2):
                Parameters.Add(Unquoted(words[1]));
                break;
            case ("toplevel" or "param", _) or (_, 1):
                throw Wrong($"The statement that begins with '{name.Text}' is not whole. Is a semicolon missing?", name);
            default:
                bool isEvent = words[1].Text.Contains('=', StringComparison.Ordinal) && !words[1].Text.EndsWith("<=", StringComparison.Ordinal)
                    && !words[1].Text.StartsWith("pdep", StringComparison.OrdinalIgnoreCase);
                if (!Elements.TryAdd(name.Text, isEvent ? Event(name, words[1..]) : Gate(name, words[1], words[2..].ConvertAll(Unquoted))))
                {
                    throw Wrong($"'{name.Text}' is defined twice.", name);
                }

                break;
        }
    }
}
