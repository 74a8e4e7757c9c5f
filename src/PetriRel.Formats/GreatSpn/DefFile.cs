using System.Globalization;
using System.Text.RegularExpressions;
using PetriRel.Formats.Xml;

namespace PetriRel.Formats.GreatSpn;

/// <summary>The <c>.def</c> beside a <c>.net</c>: rates that are expressions, then measures, then colours.</summary>
internal sealed partial class DefFile
{
    private readonly Dictionary<int, string> rates = [];

    /// <exception cref="InputException">It is no such file, or defines colours.</exception>
    public DefFile(string text)
    {
        var divider = Divider().Match(text) is { Success: true } found
            ? found
            : throw new InputException("The .def file beside this one is not GreatSPN's, or is cut short: it lacks the line |256.");
        string[] parts = RateHeading().Split(text[..divider.Index]);
        for (int i = 1; i < parts.Length; i += 2)
        {
            rates[int.Parse(parts[i], CultureInfo.InvariantCulture)] = parts[i + 1].Trim().Replace('\n', ' ');
        }

        string rest = text[(divider.Index + divider.Length)..];
        if (ColourClass().Match(rest) is { Success: true } colour)
        {
            throw ImportedNet.Coloured($"its .def file has the colour class '{colour.Groups[1].Value}'", null);
        }

        Measures = [.. Measure().Matches(rest).Select(measure => measure.Groups[1].Value)];
    }

    public IReadOnlyList<string> Measures { get; }

    public static bool Matches(string text) => text.StartsWith('|') && Divider().IsMatch(text);

    /// <summary>An expression of these files in the spelling of GreatSPN's editor.</summary>
    public static string Modern(string expression)
    {
        string modern = OldWord().Replace(expression.Trim(), word => word.Value switch
        {
            "=" => "==",
            "<>" or "/=" => "!=",
            "&" or "and" => "&&",
            "|" or "or" or "o" => "||",
            "~" or "not" => "!",
            var other => char.IsAsciiLetterLower(other[0]) ? char.ToUpperInvariant(other[0]) + other[1..] : other,
        }).TrimEnd(';', ' ', '\t');
        return Choice().Match(modern) is not { Success: true } choice ? modern : choice.Value == "when" ? $"{modern};" : modern[choice.Length..];
    }

    /// <summary>The expression of a transition, counted from 1.</summary>
    public string? Rate(int transition) => rates.GetValueOrDefault(transition);

    [GeneratedRegex(@"^\|256[ \t]*\n\s*%", RegexOptions.Multiline)]
    private static partial Regex Divider();

    [GeneratedRegex(@"^\|[ \t]*([0-9]{1,9})[ \t]*$", RegexOptions.Multiline)]
    private static partial Regex RateHeading();

    [GeneratedRegex(@"^\((\S+) +c ", RegexOptions.Multiline)]
    private static partial Regex ColourClass();

    [GeneratedRegex(@"^\|[ \t]*(\S+)", RegexOptions.Multiline)]
    private static partial Regex Measure();

    [GeneratedRegex(@"<->|<>|[<>=!/]=|&&|\|\||[=&|~]|(?<![\w#])(and|or|not)\b|(?<=[\w)]\s+)o(?=\s+[#(~])|\b(ceil|floor|round|sqrt|abs|log)(?=\()")]
    private static partial Regex OldWord();

    [GeneratedRegex(@"^(when|ever)\b")]
    private static partial Regex Choice();
}
