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
    }

    public int Words { get; }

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

    private static int BitsFor(int tokens) => BitOperations.Log2((uint)tokens) + 1;

    /// <summary>One place's bits. <paramref name="Most"/> is both their mask and the most tokens that they hold.</summary>
    internal readonly record struct Field(int Word, int Shift, int Most)
    {
        public int Read(ulong word) => (int)(word >> Shift) & Most;
    }
}
