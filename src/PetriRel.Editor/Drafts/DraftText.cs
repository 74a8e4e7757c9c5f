using PetriRel.Formats;
using PetriRel.Formats.Files;
using PetriRel.Formats.Json;

namespace PetriRel.Editor.Drafts;

/// <summary>A draft, and the JSON text that it was opened from, if any.</summary>
internal sealed record DraftText(Draft Draft, string? Source = null)
{
    /// <summary>Reads any format. Only our own is kept as the source.</summary>
    public static (DraftText Opened, IReadOnlyList<string> Warnings) Open(string text, string? page = null)
    {
        List<Mistake> mistakes = [];
        var document = ModelFile.Parse(text, mistakes, page);
        bool isJson = ModelFile.IsJson(text);
        if (isJson)
        {
            mistakes.Clear();
            document = ReadJson(TextDecoder.Normalize(text), mistakes);
        }

        static string Told(Mistake mistake) =>
            $"{(mistake.Position is { } position ? FormattableString.Invariant($"Line {position.Line}: ") : "")}"
            + $"{(mistake.Item is null ? "" : $"{mistake.Item}: ")}{mistake.Message}";
        var draft = document.Tree is { } tree ? document.ToDraft().AsTree(tree) : document.ToDraft();
        return (new(draft with { Unread = [.. mistakes.Select(Told)] }, isJson ? text : null), document.Warnings);
    }

    /// <summary>What a save would write: the source with only what has changed rewritten.</summary>
    public string Write()
    {
        string fresh = JsonModelWriter.Write(Draft.ToDocument());
        if (Source is null)
        {
            return fresh;
        }

        // Parts that could not be read would stay in a patched text for good, with no way to mend them.
        List<Mistake> unread = [];
        string source = TextDecoder.Normalize(Source);
        var (before, after) = (Meaning(source, unread), Meaning(fresh, []));
        string text = unread.Count == 0 && JsonPatch.Apply(source, before, after) is var patched && Means(patched, after) ? patched : fresh;
        return (Source.StartsWith('\uFEFF') ? "\uFEFF" : "")
            + (Source.Contains("\r\n", StringComparison.Ordinal) ? text.Replace("\n", "\r\n", StringComparison.Ordinal) : text);
    }

    /// <summary>The model that the command line would read from the saved file, so that the two cannot disagree.</summary>
    public Model ToModel() =>
        Draft.Unread.Count == 0 ? Model.Parse(Write()) : throw new InputException([.. Draft.Unread.Select(message => new Mistake(message))]);

    private static ModelDocument ReadJson(string text, List<Mistake> mistakes) =>
        JsonModelReader.Read(JsonParser.Parse(text), mistakes, keepsDecimalCommas: true);

    /// <summary>One form for all the ways of writing the same draft.</summary>
    private static JsonMap Meaning(string text, List<Mistake> mistakes) => JsonModelWriter.Tree(ReadJson(text, mistakes).ToDraft().ToDocument());

    private static bool Means(string text, JsonMap wanted)
    {
        // A patch leaves the positions and the options of the file in their own order, which means nothing.
        static JsonItem Sorted(JsonItem item) =>
            item is JsonMap map
                ? new JsonMap(
                    [.. map.Members.OrderBy(member => member.Key.Text, StringComparer.Ordinal).Select(member => member with { Value = Sorted(member.Value) })])
                : item;
        static string Compared(JsonMap model) =>
            JsonText.OneLine(
                new JsonMap(
                    [.. model.Members.Select(member => member.Key.Text is "layout" or "analyses" ? member with { Value = Sorted(member.Value) } : member)]));
        try
        {
            List<Mistake> mistakes = [];
            return Compared(Meaning(text, mistakes)) == Compared(wanted) && mistakes.Count == 0;
        }
        catch (InputException)
        {
            return false;
        }
    }
}
