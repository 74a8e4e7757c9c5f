using System.Text.RegularExpressions;
using PetriRel.Nets;

namespace PetriRel.Formats.Json;

/// <summary>A JSON value that knows where it stands. Unlike a JsonNode it keeps repeated keys, so that they can be reported.</summary>
internal abstract record JsonItem(SourcePosition? Position)
{
    /// <summary>What it is, for a message.</summary>
    public string Description => this switch
    {
        JsonMap => "an object",
        JsonList => "a list",
        JsonScalar { IsQuoted: true } => "a text",
        JsonScalar scalar => scalar.Text,
        _ => "null",
    };

    public JsonItem WithoutPositions() => this switch
    {
        JsonMap map => new JsonMap([.. map.Members.Select(member => new JsonMember(new(member.Key.Text), member.Value.WithoutPositions()))]),
        JsonList list => new JsonList([.. list.Items.Select(item => item.WithoutPositions())]),
        _ => this with { Position = null },
    };
}

internal sealed record JsonMember(Written Key, JsonItem Value);

internal sealed record JsonMap(IReadOnlyList<JsonMember> Members, SourcePosition? Position = null) : JsonItem(Position)
{
    public JsonItem? this[string key] => Members.FirstOrDefault(member => member.Key.Text == key)?.Value;

    /// <summary>An object of those members that have a value.</summary>
    public static JsonMap Of(params IEnumerable<(string Key, JsonItem? Value)> members) =>
        new([.. members.Where(member => member.Value is not null).Select(member => new JsonMember(new(member.Key), member.Value!))]);
}

internal sealed record JsonList(IReadOnlyList<JsonItem> Items, SourcePosition? Position = null) : JsonItem(Position);

/// <summary>A string, or a number or a truth value with its text as typed.</summary>
internal sealed partial record JsonScalar(string Text, bool IsQuoted = true, SourcePosition? Position = null) : JsonItem(Position)
{
    /// <summary>A number where JSON would read the text as one, and otherwise a string.</summary>
    public static JsonScalar Of(string text) => new(text, IsQuoted: !Number().IsMatch(text));

    [GeneratedRegex(@"\A-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?\z")]
    private static partial Regex Number();
}

internal sealed record JsonNull(SourcePosition? Position = null) : JsonItem(Position);
