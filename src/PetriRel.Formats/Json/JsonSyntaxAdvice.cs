using System.Text.RegularExpressions;

namespace PetriRel.Formats.Json;

/// <summary>Words a JSON syntax error for the person who typed the file.</summary>
internal static partial class JsonSyntaxAdvice
{
    /// <summary>Takes the text before and from the fault, and the parser's own message.</summary>
    public static string For(string before, string after, string parserMessage)
    {
        if (NumberThenComma().Match(before) is { Success: true } whole && Digits().Match(after) is { Success: true } fraction)
        {
            return DecimalComma.Advice(whole.Value + fraction.Value);
        }

        if (string.IsNullOrWhiteSpace(after) || parserMessage.Contains("end of data", StringComparison.Ordinal))
        {
            return "The file ends too early: a closing brace, bracket or quotation mark is missing.";
        }

        if (string.IsNullOrWhiteSpace(before))
        {
            return "This is no model: a model file is a JSON object, a net from PNML, PIPE, GreatSPN or ORIS, or a Galileo or Open-PSA fault tree.";
        }

        return after[0] switch
        {
            '\'' or '“' or '”' or '„' or '‘' or '’' => $"JSON needs straight double quotes (\") in place of {after[0]}.",
            '\u00A0' => "This is a no-break space, which JSON does not allow; type a plain space.",
            '\n' when parserMessage.Contains("within a JSON string", StringComparison.Ordinal) => "This text has no closing quotation mark on its line.",
            '"' or '{' or '[' when parserMessage.Contains("after a value", StringComparison.Ordinal) => "A comma is missing before this.",
            '.' when before.TrimEnd()[^1] is ':' or ',' or '[' or '-' => "JSON needs a 0 before the decimal point.",
            char letter when char.IsLetter(letter) => "This is not valid JSON: keys, names and expressions go in double quotes.",
            _ => $"This is not valid JSON: {ParserDetails().Replace(parserMessage, "")}",
        };
    }

    [GeneratedRegex(@"-?\d+,\z", RegexOptions.RightToLeft)]
    private static partial Regex NumberThenComma();

    [GeneratedRegex(@"^\d+([eE][-+]?\d+)?")]
    private static partial Regex Digits();

    [GeneratedRegex(@"\s*(Change the reader options\.|LineNumber:).*", RegexOptions.Singleline)]
    private static partial Regex ParserDetails();
}
