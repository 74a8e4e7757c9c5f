using System.Runtime.CompilerServices;

namespace PetriRel.Reachability.Storage;

/// <summary>A value for each edge: a small code into a table or, where <paramref name="Codes"/> is null, the table's own entry.</summary>
internal readonly record struct CodedColumn<T>(T[] Table, ushort[]? Codes)
{
    public T this[int edge]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Table[Codes is null ? edge : Codes[edge]];
    }
}

/// <summary>Gathers a <see cref="CodedColumn{T}"/>. Once there are more distinct values than codes, it keeps each value in full.</summary>
internal sealed class CodedList<T>
    where T : unmanaged
{
    private readonly Dictionary<T, ushort> codeOf = [];
    private readonly List<T> table = [];
    private readonly GrowingArray<ushort> codes = new();
    private GrowingArray<T>? inFull;

    /// <summary>Safe on many threads while nothing is added. A code stays valid for <see cref="AddCodes"/> for good.</summary>
    public bool TryGetCode(T value, out ushort code) => codeOf.TryGetValue(value, out code);

    public void Add(T value)
    {
        if (inFull is null && !codeOf.ContainsKey(value))
        {
            MakeCode(value);
        }

        if (inFull is null)
        {
            codes.Add(codeOf[value]);
        }
        else
        {
            inFull.Add(value);
        }
    }

    public void AddCodes(ReadOnlySpan<ushort> known)
    {
        if (inFull is null)
        {
            codes.AddRange(known);
            return;
        }

        foreach (ushort code in known)
        {
            inFull.Add(table[code]);
        }
    }

    /// <summary>Gives the column. The list is of no use afterwards.</summary>
    public CodedColumn<T> Release() => inFull is null ? new([.. table], codes.Release()) : new(inFull.ToArray(), null);

    private void MakeCode(T value)
    {
        if (table.Count <= ushort.MaxValue)
        {
            codeOf[value] = (ushort)table.Count;
            table.Add(value);
            return;
        }

        inFull = new();
        AddCodes(codes.Slice(0, codes.Count));
    }
}
