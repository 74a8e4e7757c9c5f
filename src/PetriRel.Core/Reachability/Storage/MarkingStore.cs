using System.Runtime.CompilerServices;

namespace PetriRel.Reachability.Storage;

/// <summary>Packed markings in one array, by their numbers.</summary>
internal sealed class MarkingStore(MarkingLayout layout)
{
    private readonly int width = layout.Words;
    private readonly GrowingArray<ulong> words = new();

    public MarkingLayout Layout => layout;

    public int Count { get; private set; }

    /// <summary>All markings, one after the other.</summary>
    public ReadOnlySpan<ulong> Words => words.Slice(0, words.Count);

    public ReadOnlySpan<ulong> this[int marking] => words.Slice(marking * width, width);

    public void Add(ReadOnlySpan<ulong> packed)
    {
        if (words.Count > Array.MaxLength - width)
        {
            throw new TooManyMarkingsException($"The net has more than {Count} markings, and no more of this size can be stored.", isUnbounded: false);
        }

        foreach (ulong word in packed)
        {
            words.Add(word);
        }

        Count++;
    }

    /// <summary>Gives back room that was reserved for more markings.</summary>
    public void Trim() => words.Release();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Holds(int marking, ReadOnlySpan<ulong> packed) => width == 1 ? words[marking] == packed[0] : this[marking].SequenceEqual(packed);

    public int Tokens(int marking, int place) => layout[place].Read(words[(marking * width) + layout[place].Word]);

    public void Unpack(int marking, Span<int> tokens) => layout.Unpack(this[marking], tokens);

    public int[] Unpack(int marking)
    {
        int[] tokens = new int[layout.PlaceCount];
        Unpack(marking, tokens);
        return tokens;
    }

    /// <summary>The first marking, from a given one on, that has the most tokens in a place.</summary>
    public int Fullest(int place, int from = 0)
    {
        var field = layout[place];
        int fullest = from, most = -1;
        for (int marking = from; marking < Count && most < field.Most; marking++)
        {
            if (field.Read(words[(marking * width) + field.Word]) is var tokens && tokens > most)
            {
                (fullest, most) = (marking, tokens);
            }
        }

        return fullest;
    }

    /// <summary>The same markings in a layout that is at least as wide in every place.</summary>
    public MarkingStore Repacked(MarkingLayout wider)
    {
        var repacked = new MarkingStore(wider);
        int[] tokens = new int[layout.PlaceCount];
        ulong[] packed = new ulong[wider.Words];
        for (int marking = 0; marking < Count; marking++)
        {
            Unpack(marking, tokens);
            wider.TryPack(tokens, packed);
            repacked.Add(packed);
        }

        return repacked;
    }
}
