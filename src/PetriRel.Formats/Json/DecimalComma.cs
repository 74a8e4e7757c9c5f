namespace PetriRel.Formats.Json;

/// <summary>Finds numbers that were typed with a comma for their decimal point.</summary>
internal static class DecimalComma
{
    public static string Advice(string number) =>
        $"'{number}' has a decimal comma. Write numbers with a point, as in {number.Replace(',', '.')}, and with no thousands separator.";

    /// <summary>The first number whose comma cannot be separating arguments; null if there is none.</summary>
    public static string? Find(string expression)
    {
        int depth = 0;
        bool inName = false;
        for (int at = 0; at < expression.Length - 1; at++)
        {
            char next = expression[at];
            inName ^= next == '\'';
            depth += inName ? 0 : next switch { '(' or '[' => 1, ')' or ']' => -1, _ => 0 };
            if (next == ',' && !inName && depth == 0 && at > 0 && char.IsAsciiDigit(expression[at - 1]) && char.IsAsciiDigit(expression[at + 1]))
            {
                int start = expression.AsSpan(0, at).LastIndexOfAnyExceptInRange('0', '9') + 1;
                int length = expression.AsSpan(at + 1).IndexOfAnyExceptInRange('0', '9');
                return length < 0 ? expression[start..] : expression[start..(at + 1 + length)];
            }
        }

        return null;
    }
}
