using System.Numerics;
using System.Text;
using PetriRel.Text;

namespace PetriRel.Pictures;

/// <summary>The text in pictures. No font is at hand, so widths are generous guesses for a sans-serif one.</summary>
internal static class Lettering
{
    public const float FontSize = 12;
    public const float LineHeight = 15;

    public static Vector2 Size(IReadOnlyList<string> lines) => new(lines.Select(Width).DefaultIfEmpty().Max(), lines.Count * LineHeight);

    /// <summary>A user's text as one line that any format can hold, cut short if it is long.</summary>
    public static string Line(string text, int longest = 40)
    {
        Rune[] letters = [.. TextTable.Printable(text).EnumerateRunes().Select(letter => letter.Value is 0xFFFE or 0xFFFF ? Rune.ReplacementChar : letter)
            .Take(longest + 1)];
        return letters.Length <= longest ? string.Concat(letters) : string.Concat(letters[..(longest - 1)]) + "…";
    }

    /// <summary>Items with commas between them, in a few short lines.</summary>
    public static List<string> Wrap(IEnumerable<string> items, int lineLength, int mostLines)
    {
        List<string> lines = [];
        foreach (string item in items.Select(item => Line(item)))
        {
            if (lines.Count > 0 && lines[^1].Length + item.Length + 2 <= lineLength)
            {
                lines[^1] += $", {item}";
            }
            else if (lines.Count < mostLines)
            {
                lines.Add(item);
            }
            else
            {
                lines[^1] += ", …";
                break;
            }
        }

        return lines;
    }

    private static float Width(string line) => FontSize * line.Sum(letter => letter switch
    {
        'i' or 'j' or 'l' or 'f' or 'r' or 't' or 'I' or ' ' or ',' or '.' or ':' or '(' or ')' => 0.35f,
        'm' or 'w' or 'M' or 'W' or '…' or >= '\u2E80' => 1,
        _ => char.IsUpper(letter) ? 0.74f : 0.6f,
    });
}
