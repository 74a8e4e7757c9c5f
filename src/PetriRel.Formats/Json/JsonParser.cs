using System.Text;
using System.Text.Json;
using PetriRel.Formats.Files;
using PetriRel.Nets;

namespace PetriRel.Formats.Json;

/// <summary>Parses JSON, with comments and trailing commas, into items that know their line and column.</summary>
internal sealed class JsonParser
{
    private static readonly JsonReaderOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = FileLimits.MaxNesting + 1,
    };

    private readonly byte[] bytes;
    private int counted;
    private int line = 1;
    private int column = 1;

    private JsonParser(string text) => bytes = Encoding.UTF8.GetBytes(text);

    /// <summary>The text's lines end in line feeds.</summary>
    public static JsonItem Parse(string text) => new JsonParser(text).Parse();

    private JsonItem Parse()
    {
        var reader = new Utf8JsonReader(bytes, Lenient);
        try
        {
            reader.Read();
            var root = ReadItem(ref reader);
            reader.Read();
            return root;
        }
        catch (JsonException problem)
        {
            int offset = OffsetOf(problem);
            string message = JsonSyntaxAdvice.For(Encoding.UTF8.GetString(bytes, 0, offset), Encoding.UTF8.GetString(bytes.AsSpan(offset)), problem.Message);
            throw new InputException(message, position: PositionOf(offset));
        }
    }

    private JsonItem ReadItem(ref Utf8JsonReader reader)
    {
        var position = PositionOf(reader.TokenStartIndex);
        if (reader.CurrentDepth >= FileLimits.MaxNesting)
        {
            throw FileLimits.TooDeep(position);
        }

        switch (reader.TokenType)
        {
            case JsonTokenType.StartObject:
                List<JsonMember> members = [];
                while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
                {
                    var key = new Written(ReadString(ref reader), PositionOf(reader.TokenStartIndex));
                    reader.Read();
                    members.Add(new(key, ReadItem(ref reader)));
                }

                return new JsonMap(members, position);
            case JsonTokenType.StartArray:
                List<JsonItem> items = [];
                while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                {
                    items.Add(ReadItem(ref reader));
                }

                return new JsonList(items, position);
            case JsonTokenType.String:
                return new JsonScalar(ReadString(ref reader), IsQuoted: true, position);
            case JsonTokenType.Null or JsonTokenType.None:
                return new JsonNull(position);
            default:
                return new JsonScalar(Encoding.UTF8.GetString(reader.ValueSpan), IsQuoted: false, position);
        }
    }

    private string ReadString(ref Utf8JsonReader reader)
    {
        try
        {
            return Accents.Joined(reader.GetString()!);
        }
        catch (InvalidOperationException)
        {
            throw new InputException(@"This text has a \u escape that is only half of a character.", position: PositionOf(reader.TokenStartIndex));
        }
    }

    private int OffsetOf(JsonException problem)
    {
        int lineStart = 0;
        for (long passed = 0; passed < problem.LineNumber; passed++)
        {
            int end = Array.IndexOf(bytes, (byte)'\n', lineStart);
            lineStart = end < 0 ? bytes.Length : end + 1;
        }

        return (int)Math.Min(bytes.Length, lineStart + (problem.BytePositionInLine ?? 0));
    }

    // Offsets only grow, so one pass over the file serves them all. Columns count characters, not bytes.
    private SourcePosition PositionOf(long offset)
    {
        for (; counted < offset; counted++)
        {
            if (bytes[counted] == '\n')
            {
                (line, column) = (line + 1, 1);
            }
            else if ((bytes[counted] & 0xC0) != 0x80)
            {
                column++;
            }
        }

        return new(line, column);
    }
}
