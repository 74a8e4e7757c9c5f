using System.Text;
using System.Text.Encodings.Web;

namespace PetriRel.Formats.Json;

/// <summary>Writes JSON as a person would lay it out: an item stays on one line where it fits.</summary>
internal static class JsonText
{
    public const int Width = 140;

    public static string Write(JsonItem root) => Write(root, depth: 0, used: 0) + "\n";

    /// <summary>An item that stands inside <paramref name="depth"/> others, after <paramref name="used"/> characters of its line.</summary>
    public static string Write(JsonItem item, int depth, int used)
    {
        var text = new StringBuilder();
        Write(item, text, depth, used);
        return text.ToString();
    }

    public static string OneLine(JsonItem item) => item switch
    {
        JsonMap map => $"{{{string.Join(", ", map.Members.Select(member => $"{Quoted(member.Key.Text)}: {OneLine(member.Value)}"))}}}",
        JsonList list => $"[{string.Join(", ", list.Items.Select(OneLine))}]",
        JsonScalar scalar => scalar.IsQuoted ? Quoted(scalar.Text) : scalar.Text,
        _ => "null",
    };

    private static string Quoted(string text) => $"\"{JavaScriptEncoder.UnsafeRelaxedJsonEscaping.Encode(text)}\"";

    private static void Write(JsonItem item, StringBuilder text, int depth, int used)
    {
        (string Prefix, JsonItem Value)[] parts = item switch
        {
            JsonMap map => [.. map.Members.Select(member => ($"{Quoted(member.Key.Text)}: ", member.Value))],
            JsonList list when list.Items.Any(entry => entry is JsonMap or JsonList) => [.. list.Items.Select(entry => ("", entry))],
            _ => [],
        };

        // Transitions and analyses get a line each, so that a change to one is a change to one line.
        bool spread = depth == 0 || (depth == 1 && parts.Any(part => part.Value is JsonMap));
        if (parts.Length == 0 || (!spread && used + OneLine(item).Length <= Width))
        {
            text.Append(OneLine(item));
            return;
        }

        text.Append(item is JsonMap ? '{' : '[');
        int indent = 2 * (depth + 1);
        foreach (var (index, (prefix, value)) in parts.Index())
        {
            text.Append(index == 0 ? "\n" : ",\n").Append(' ', indent).Append(prefix);
            Write(value, text, depth + 1, indent + prefix.Length);
        }

        text.Append('\n').Append(' ', 2 * depth).Append(item is JsonMap ? '}' : ']');
    }
}
