using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace PetriRel.Formats.Files;

/// <summary>Turns a file's bytes into text, however an editor saved them.</summary>
internal static partial class TextDecoder
{
    private const int Windows1252 = 1252;

    public static string Decode(ReadOnlySpan<byte> bytes) => EncodingOf(bytes).GetString(bytes);

    /// <summary>Drops a byte-order mark, and makes every line end in one line feed.</summary>
    public static string Normalize(string text) => text.TrimStart('\uFEFF').Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');

    // Without a byte-order mark the zero bytes tell, since every format starts with an ASCII character.
    private static Encoding EncodingOf(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
        _ when Utf8.IsValid(bytes) => Encoding.UTF8,
        _ => LegacyEncodingOf(bytes),
    };

    private static Encoding LegacyEncodingOf(ReadOnlySpan<byte> bytes)
    {
        var declared = XmlEncoding().Match(Encoding.Latin1.GetString(bytes[..Math.Min(bytes.Length, 200)]));
        var codePages = CodePagesEncodingProvider.Instance;
        return (declared.Success ? codePages.GetEncoding(declared.Groups[1].Value) : null) ?? codePages.GetEncoding(Windows1252)!;
    }

    [GeneratedRegex("""^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)["']""")]
    private static partial Regex XmlEncoding();
}
