using System.Text;
using PetriRel.Formats.Json;

namespace PetriRel.Editor.Drafts;

/// <summary>Carries the difference between two trees over into a text, and leaves the rest of the text as its author wrote it.</summary>
internal static class JsonPatch
{
    private static readonly JsonMap Empty = new([]);

    /// <param name="text">The text, whose lines end in line feeds.</param>
    /// <param name="before">What it means. Keys of the text that this lacks are kept.</param>
    /// <param name="after">What it is to mean.</param>
    public static string Apply(string text, JsonMap before, JsonMap after)
    {
        var (head, root, foot) = JsonSource.Parse(text);
        return head + Patch(root, before, after, depth: 0, used: 0) + foot;
    }

    private static string Quoted(string key) => JsonText.OneLine(new JsonScalar(key));

    private static string Patch(JsonSource source, JsonItem? before, JsonItem after, int depth, int used)
    {
        if (before is not null && JsonText.OneLine(before) == JsonText.OneLine(after))
        {
            return source.Text;
        }

        if (source.Members is not { Count: > 0 } members || after is not JsonMap wanted || (before ?? Empty) is not JsonMap had)
        {
            return JsonText.Write(after, depth, used);
        }

        string patched = Join(source, Slots(members, had, wanted), had, wanted, depth);

        // An object on one line is spread once it outgrows that line, unless it holds something that only the text has.
        bool outgrown = !source.Text.Contains('\n') && source.Text.Length + used <= JsonText.Width && patched.Length + used > JsonText.Width;
        return outgrown && depth > 0 && members.Count <= had.Members.Count && JsonSource.Comments(patched).Count == 0
            ? JsonText.Write(after, depth, used)
            : patched;
    }

    /// <summary>The members to write, in order.</summary>
    private static List<Slot> Slots(IReadOnlyList<SourceMember> members, JsonMap before, JsonMap after)
    {
        List<string> had = [.. before.Members.Select(member => member.Key.Text)], wanted = [.. after.Members.Select(member => member.Key.Text)];
        List<string> added = [.. wanted.Except(had)], removed = [.. had.Except(wanted)];

        // A key that takes the place of another has been renamed, and inherits its text.
        var renamed = removed.Select(key => (Old: key, New: wanted.ElementAtOrDefault(had.IndexOf(key))))
            .Where(pair => pair.New is not null && added.Contains(pair.New)).ToDictionary(pair => pair.Old, pair => pair.New!);
        HashSet<string> known = [.. had, .. wanted];
        List<string> spelledOtherwise = [.. known.Except(members.Select(member => member.Name))];
        List<Slot> slots = [];
        foreach (var member in members)
        {
            string? key = known.Contains(member.Name) ? member.Name : ItemReader.Keyword(member.Name, spelledOtherwise);
            if (key is null || !removed.Contains(key) || renamed.ContainsKey(key))
            {
                slots.Add(new(member, key, key is null ? null : renamed.GetValueOrDefault(key, key)));
            }
        }

        var survivors = had.Select(key => renamed.GetValueOrDefault(key, key)).Intersect(wanted).ToList();
        if (!survivors.SequenceEqual(wanted.Intersect(survivors)))
        {
            slots = [.. slots.OrderBy(slot => slot.Key is null ? int.MaxValue : wanted.IndexOf(slot.Key))];
        }

        foreach (string key in added.Except(slots.Select(slot => slot.Key).OfType<string>()).ToList())
        {
            var earlier = wanted.TakeWhile(other => other != key).ToHashSet();
            slots.Insert(slots.FindLastIndex(slot => slot.Key is not null && earlier.Contains(slot.Key)) + 1, new(null, null, key));
        }

        return slots;
    }

    private static string Join(JsonSource source, List<Slot> slots, JsonMap before, JsonMap after, int depth)
    {
        var members = source.Members!;
        static string Spacing(string lead) =>
            lead.LastIndexOf('\n') is >= 0 and var at ? string.Concat(lead[at..].TakeWhile(char.IsWhiteSpace)) : lead.Length > 0 ? " " : "";
        string first = Spacing(members[0].Lead), later = Spacing(members[^1].Lead) is { Length: > 0 } spacing ? spacing : " ";
        var text = new StringBuilder("{");
        bool inComment = false;
        void Continue(string lead) => text.Append(inComment && !lead.StartsWith('\n') ? "\n" : "").Append(lead);
        foreach (var (index, (member, oldKey, key)) in slots.Index())
        {
            bool keepsLead = member is not null && (member.Lead.Contains('/') || (index == 0) == ReferenceEquals(member, members[0]));
            string lead = keepsLead ? member!.Lead : index == 0 ? first : later;
            string head = member is null ? $"{Quoted(key!)}: " : (key == oldKey ? member.Key : Quoted(key!)) + member.Colon;
            int used = (2 * depth) + 2 + head.Length;
            Continue(lead);
            text.Append(head).Append(
                member is null ? JsonText.Write(after[key!]!, depth + 1, used)
                : key is null ? member.Value.Text
                : Patch(member.Value, before[oldKey!], after[key]!, depth + 1, used));
            text.Append(member?.BeforeComma).Append(index < slots.Count - 1 || source.EndsInComma ? "," : "").Append(member?.Tail);
            inComment = member is not null && member.Tail.Contains("//", StringComparison.Ordinal);
        }

        Continue(source.Closing);
        return text.Append('}').ToString();
    }

    /// <summary>A member of the text with its keys in the two trees. A new member has no text, and one that only the text knows has no keys.</summary>
    private sealed record Slot(SourceMember? Member, string? OldKey, string? Key);
}
