namespace PetriRel.Expressions;

/// <summary>Finds the name that a user probably meant.</summary>
internal static class Spelling
{
    private const int LongestCompared = 64;

    /// <summary>The candidate that the fewest edits lead to, letter case aside; null if none is near.</summary>
    public static string? Nearest(string name, IEnumerable<string> candidates)
    {
        string? nearest = null;
        string typed = Comparable(name);
        int least = int.MaxValue;
        foreach (string candidate in candidates)
        {
            // A slip leaves most of a word, and a word cut short or drawn out keeps its start.
            string meant = Comparable(candidate);
            var (shorter, longer) = meant.Length < typed.Length ? (meant, typed) : (typed, meant);
            bool isAlike = longer.Length == 5 && (typed.AsSpan().CommonPrefixLength(meant) >= 3 || typed.Order().SequenceEqual(meant.Order()));
            int allowed = longer.StartsWith(shorter, StringComparison.Ordinal) ? (shorter.Length == 2 ? 1 : shorter.Length)
                : longer.Length < 3 ? 0 : longer.Length < 6 && !isAlike ? 1 : longer.Length < 10 ? 2 : 3;
            if (longer.Length - shorter.Length <= allowed && Distance(typed, meant) is var distance && distance <= allowed && distance < least)
            {
                (nearest, least) = (candidate, distance);
            }
        }

        return nearest;
    }

    /// <summary>A sentence to append to a message, with its leading space; empty if no candidate is near.</summary>
    public static string Suggestion(string name, IEnumerable<string> candidates) =>
        Nearest(name, candidates) is { } nearest ? $" Did you mean '{nearest}'?" : "";

    private static string Comparable(string name) => (name = name.TrimStart('-'))[..Math.Min(name.Length, LongestCompared)].ToUpperInvariant();

    /// <summary>Counts insertions, deletions, changes and swaps of neighbours.</summary>
    private static int Distance(string a, string b)
    {
        Span<int> older = stackalloc int[b.Length + 1], previous = stackalloc int[b.Length + 1], row = stackalloc int[b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                row[j] = i == 0 || j == 0 ? i + j : Math.Min(Math.Min(previous[j], row[j - 1]) + 1, previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    row[j] = Math.Min(row[j], older[j - 2] + 1);
                }
            }

            previous.CopyTo(older);
            row.CopyTo(previous);
        }

        return row[b.Length];
    }
}
