using System.Runtime.CompilerServices;

namespace PetriRel.Numerics.Markov;

/// <summary>The rate of each move. A large net has few distinct rates, so a move may hold a small index in place of its own.</summary>
/// <param name="Table">The distinct rates; without codes, the rate of each move.</param>
/// <param name="Codes">Each move's index in the table. Both arrays may be longer than needed.</param>
internal readonly record struct RateColumn(double[] Table, ushort[]? Codes = null)
{
    public double this[int move]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Table[Codes is null ? move : Codes[move]];
    }

    public static implicit operator RateColumn(double[] rates) => new(rates);

    /// <summary>Room for some moves that will be copied from this column.</summary>
    public RateColumn Blank(int count) =>
        Codes is null ? new(GC.AllocateUninitializedArray<double>(count)) : new(Table, GC.AllocateUninitializedArray<ushort>(count));

    /// <summary>Copies one move's rate into a column from <see cref="Blank"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyTo(int move, RateColumn other, int slot)
    {
        if (Codes is null)
        {
            other.Table[slot] = Table[move];
        }
        else
        {
            other.Codes![slot] = Codes[move];
        }
    }
}
