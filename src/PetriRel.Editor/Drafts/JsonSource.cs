using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using PetriRel.Formats.Files;

namespace PetriRel.Editor.Drafts;

/// <summary>A member of an object, cut so that its pieces join up to the text again.</summary>
/// <param name="Lead">The space and comments before its key.</param>
/// <param name="Name">Its key, decoded.</param>
/// <param name="Key">Its key as written.</param>
/// <param name="Colon">All between the key and the value.</param>
/// <param name="Value">Its value.</param>
internal sealed record SourceMember(string Lead, string Name, string Key, string Colon, JsonSource Value)
{
    /// <summary>What stands between the value and its comma.</summary>
    public string BeforeComma { get; init; } = "";

    /// <summary>The rest of its line, where nothing else follows on that line.</summary>
    public string Tail { get; init; } = "";
}

/// <summary>A JSON value as it was written, with its spacing and comments.</summary>
/// <param name="Text">The whole of it.</param>
/// <param name="Members">Null unless it is an object.</param>
/// <param name="Closing">What stands before an object's closing brace.</param>
/// <param name="EndsInComma">Whether an object's last member has a comma after it.</param>
internal sealed partial record JsonSource(string Text, IReadOnlyList<SourceMember>? Members = null, string Closing = "", bool EndsInComma = false)
{
    private const string Comment = @"//[^\n]*|/\*[\s\S]*?\*/";

    /// <summary>Cuts a sound JSON text, whose lines end in line feeds, into its value and what surrounds that.</summary>
    public static (string Before, JsonSource Root, string After) Parse(string text)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        var reader = new Utf8JsonReader(
            bytes, new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip, MaxDepth = FileLimits.MaxNesting + 1 });
        reader.Read();
        string before = Slice(bytes, 0, reader.TokenStartIndex);
        var root = Read(ref reader, bytes);
        return (before, root, Slice(bytes, reader.BytesConsumed, bytes.Length));
    }

    public static List<string> Comments(string text) =>
        [.. StringOrComment().Matches(text).Where(match => match.ValueSpan[0] == '/').Select(match => match.Value.TrimEnd())];

    private static string Slice(byte[] bytes, long from, long to) => Encoding.UTF8.GetString(bytes, (int)from, (int)(to - from));

    private static JsonSource Read(ref Utf8JsonReader reader, byte[] bytes)
    {
        long start = reader.TokenStartIndex;
        if (reader.TokenType != JsonTokenType.StartObject)
        {
            reader.Skip();
            return new(Slice(bytes, start, reader.BytesConsumed));
        }

        List<SourceMember> members = [];
        for (long end = start + 1; ; end = reader.BytesConsumed)
        {
            reader.Read();
            string lead = Slice(bytes, end, reader.TokenStartIndex);
            bool hasComma = false;
            if (members.Count > 0)
            {
                var gap = Gap().Match(lead).Groups;
                members[^1] = members[^1] with { BeforeComma = gap["before"].Value, Tail = gap["tail"].Value };
                (lead, hasComma) = (gap["lead"].Value, gap["before"].Success);
            }

            if (reader.TokenType == JsonTokenType.EndObject)
            {
                return new(Slice(bytes, start, reader.BytesConsumed), members, lead, hasComma);
            }

            long keyEnd = reader.TokenStartIndex + reader.ValueSpan.Length + 2;
            var (name, key) = (Accents.Joined(reader.GetString()!), Slice(bytes, reader.TokenStartIndex, keyEnd));
            reader.Read();
            members.Add(new(lead, name, key, Slice(bytes, keyEnd, reader.TokenStartIndex), Read(ref reader, bytes)));
        }
    }

    [GeneratedRegex($@"\A(?:(?<before>(?>\s|{Comment})*),)?(?:(?<tail>(?>[ \t]|{Comment})*)(?=\n))?(?<lead>[\s\S]*)\z")]
    private static partial Regex Gap();

    [GeneratedRegex($@"""(?>[^""\\]+|\\.)*""|{Comment}")]
    private static partial Regex StringOrComment();
}
