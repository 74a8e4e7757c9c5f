using System.Runtime.CompilerServices;
using PetriRel.Numerics;

namespace PetriRel.Reachability.Storage;

/// <summary>
/// A list for millions of items. Fresh memory is dear and address space is free, so a large one reserves far more than it needs
/// and is seldom copied. It does so only while the heap is small beside its limit, since reserved room counts against that.
/// </summary>
internal sealed class GrowingArray<T>
    where T : unmanaged
{
    private const int Large = 1 << 18;
    private const int MostReserved = 1 << 27;
    private const int WorthTrimming = 1 << 20;

    private T[] items = new T[16];

    public int Count { get; private set; }

    public T this[int index] => items[index];

    public ReadOnlySpan<T> Slice(int start, int length) => items.AsSpan(start, length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T item)
    {
        if (Count == items.Length)
        {
            Grow(1);
        }

        items[Count++] = item;
    }

    public void AddRange(ReadOnlySpan<T> more)
    {
        if (more.Length > items.Length - Count)
        {
            Grow(more.Length);
        }

        more.CopyTo(items.AsSpan(Count));
        Count += more.Length;
    }

    /// <summary>An array that starts with the items, and may be longer. The list must not change afterwards.</summary>
    public T[] Release() => Count < WorthTrimming ? items = ToArray() : items;

    public T[] ToArray() => Copy(Count);

    private void Grow(int more)
    {
        long capacity = 2L * ((long)Count + more);
        if (capacity >= Large)
        {
            long spare = (GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4) - GC.GetTotalMemory(forceFullCollection: false);
            capacity = Math.Max(capacity, Math.Min(MostReserved, spare / 8 / Unsafe.SizeOf<T>()));
        }

        items = Copy((int)Math.Min(capacity, Array.MaxLength));
    }

    private T[] Copy(int capacity)
    {
        var copy = LargeArray.Uninitialized<T>(capacity);
        Array.Copy(items, copy, Count);
        return copy;
    }
}
