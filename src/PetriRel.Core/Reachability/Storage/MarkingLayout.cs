using System.Numerics;
using System.Runtime.CompilerServices;
using PetriRel.Nets;

namespace PetriRel.Reachability.Storage;

/// <summary>Where each place's tokens lie in a packed marking. No place straddles two words, so a firing is one addition to a word.</summary>
internal sealed class MarkingLayout
{
    private const int MostBits = 31;
    private const int GuessForSources = 255;
    private const int GuessingRounds = 32;

    private readonly Field[] fields;

    // The first place in each word, and then the number of places.
    private readonly int[] firstOfWord;

    private MarkingLayout(int[] widths)
    {
        fields = new Field[widths.Length];
        int word = 0, used = 0;
        for (int place = 0; place < widths.Length; place++)
        {
            if (used + widths[place] > 64)
            {
                (word, used) = (word + 1, 0);
            }

            fields[place] = new(word, used, (int)((1L << widths[place]) - 1));
            used += widths[place];
        }

        Words = word + 1;
        firstOfWord = [0, .. Enumerable.Range(1, Math.Max(0, widths.Length - 1)).Where(place => fields[place].Shift == 0), widths.Length];
    }

    public int Words { get; }

    /// <summary>Whether it has so many places that only the words which hold tokens, or have changed, should be read.</summary>
    public bool IsWide => Words > 8;

    public int PlaceCount => fields.Length;

    public Field this[int place] => fields[place];

    /// <summary>Guesses that a place holds as many tokens as can flow to it through the narrowest input. A wrong guess costs one repacking.</summary>
    public static MarkingLayout Guess(Net net)
    {
        int[] most = net.InitialMarking.ToArray();
        bool changed = true;
        for (int round = 0; changed && round < GuessingRounds; round++)
        {
            changed = false;
            foreach (var transition in net.Transitions)
            {
                int supply = transition.Inputs.Length == 0 ? GuessForSources : int.MaxValue;
                foreach (var arc in transition.Inputs)
                {
                    supply = Math.Min(supply, most[arc.Place]);
                }

                foreach (var arc in transition.Outputs)
                {
                    int reached = Math.Max(supply, arc.Count);
                    changed |= reached > most[arc.Place];
                    most[arc.Place] = Math.Max(most[arc.Place], reached);
                }
            }
        }

        return new(Array.ConvertAll(most, BitsFor));
    }

    /// <summary>A layout that holds a marking which this one cannot, with room to spare.</summary>
    /// <param name="marking">The marking.</param>
    /// <param name="everywhere">Whether the places that fit get one more bit too.</param>
    public MarkingLayout Widened(int[] marking, bool everywhere) => new([.. fields.Select((field, place) => Math.Min(
        MostBits,
        marking[place] > field.Most ? Math.Max(BitsFor(marking[place]), 2 * BitsFor(field.Most)) : BitsFor(field.Most) + (everywhere ? 1 : 0)))]);

    /// <summary>False if some place has too many tokens for its field.</summary>
    public bool TryPack(ReadOnlySpan<int> marking, Span<ulong> packed)
    {
        packed.Clear();
        for (int place = 0; place < fields.Length; place++)
        {
            var field = fields[place];
            if (marking[place] > field.Most)
            {
                return false;
            }

            packed[field.Word] |= (ulong)marking[place] << field.Shift;
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Unpack(ReadOnlySpan<ulong> packed, Span<int> marking)
    {
        var all = fields;
        for (int place = 0; place < all.Length; place++)
        {
            marking[place] = all[place].Read(packed[all[place].Word]);
        }
    }

    /// <summary>Turns one unpacked marking into another.</summary>
    public void Unpack(ReadOnlySpan<ulong> packed, Span<ulong> before, Span<int> marking)
    {
        if (!IsWide)
        {
            Unpack(packed, marking);
            return;
        }

        for (int word = 0; (word += packed[word..].CommonPrefixLength(before[word..])) < Words; word++)
        {
            before[word] = packed[word];
            for (int place = firstOfWord[word]; place < firstOfWord[word + 1]; place++)
            {
                marking[place] = fields[place].Read(packed[word]);
            }
        }
    }

    /// <summary>Lists the places that hold tokens.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ListMarked(ReadOnlySpan<ulong> packed, List<(int Place, int Tokens)> marked)
    {
        marked.Clear();
        for (int word = 0; packed[word..].IndexOfAnyExcept(0UL) is >= 0 and var empty; word++)
        {
            word += empty;
            for (int place = firstOfWord[word]; place < firstOfWord[word + 1]; place++)
            {
                if (fields[place].Read(packed[word]) is > 0 and var tokens)
                {
                    marked.Add((place, tokens));
                }
            }
        }
    }

    private static int BitsFor(int tokens) => BitOperations.Log2((uint)tokens) + 1;

    /// <summary>One place's bits. <paramref name="Most"/> is both their mask and the most tokens that they hold.</summary>
    internal readonly record struct Field(int Word, int Shift, int Most)
    {
        public int Read(ulong word) => (int)(word >> Shift) & Most;
    }
}
