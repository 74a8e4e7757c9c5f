using System.Numerics;
using System.Runtime.CompilerServices;

namespace PetriRel.Reachability.Storage;

/// <summary>
/// Finds a marking's number by open addressing. A slot holds the number plus one, and in its spare bits part of the hash,
/// so that few markings are fetched only to be told apart. Many threads may search while none adds.
/// </summary>
internal sealed class MarkingTable
{
    /// <summary>The most markings that the table can hold.</summary>
    public const int Capacity = 600_000_000;

    private const int MostSlots = 1 << 30;

    private uint[] slots = [];
    private int shift;

    public MarkingTable(MarkingStore store)
    {
        Store = store;
        Rebuild((int)BitOperations.RoundUpToPowerOf2((uint)Math.Clamp(2L * store.Count, 64, MostSlots)));
    }

    public MarkingStore Store { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Hash(ReadOnlySpan<ulong> packed)
    {
        ulong hash = 0;
        foreach (ulong word in packed)
        {
            hash = (hash ^ word ^ (word >> 31)) * 0x9E3779B97F4A7C15;
            hash ^= hash >> 32;
        }

        hash *= 0xD6E8FEB86659FD93;
        return hash ^ (hash >> 32);
    }

    /// <summary>
    /// Looks for many markings, each only in its first two slots, and gives -1 for each that is not there.
    /// No load waits for a branch, so the processor overlaps their cache misses.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FindMost(ReadOnlySpan<ulong> packed, Span<ulong> hashes, Span<int> numbers)
    {
        int width = Store.Layout.Words, toSlot = shift;
        for (int i = 0; i < numbers.Length; i++)
        {
            hashes[i] = Hash(packed.Slice(i * width, width));
        }

        uint[] table = slots;
        uint mask = (uint)table.Length - 1;
        for (int i = 0; i < numbers.Length; i++)
        {
            uint slot = (uint)(hashes[i] >> toSlot), first = table[slot], second = table[(slot + 1) & mask];
            uint takeFirst = (uint)-Unsafe.BitCast<bool, byte>((first ^ (uint)hashes[i]) <= mask);
            uint takeSecond = (uint)-Unsafe.BitCast<bool, byte>((second ^ (uint)hashes[i]) <= mask);
            numbers[i] = (int)(((first & takeFirst) | (second & takeSecond & ~takeFirst)) & mask) - 1;
        }

        var known = Store.Words;
        for (int i = 0; i < numbers.Length; i++)
        {
            int start = (numbers[i] & ~(numbers[i] >> 31)) * width;
            ulong difference = 0;
            for (int word = 0; word < width; word++)
            {
                difference |= known[start + word] ^ packed[(i * width) + word];
            }

            numbers[i] |= -Unsafe.BitCast<bool, byte>(difference != 0);
        }
    }

    /// <summary>Brings the slots of some hashes into the cache, all at once. The result only keeps the loads from being dropped.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public uint Warm(ReadOnlySpan<ulong> hashes)
    {
        uint sum = 0;
        foreach (ulong hash in hashes)
        {
            sum += slots[hash >> shift];
        }

        return sum;
    }

    /// <summary>A marking's number. A new marking gets the next one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int FindOrAdd(ReadOnlySpan<ulong> packed, ulong hash)
    {
        uint[] table = slots;
        uint mask = (uint)table.Length - 1, slot = (uint)(hash >> shift);
        for (; table[slot] is not 0 and var entry; slot = (slot + 1) & mask)
        {
            if ((entry ^ (uint)hash) <= mask && Store.Holds((int)(entry & mask) - 1, packed))
            {
                return (int)(entry & mask) - 1;
            }
        }

        Store.Add(packed);
        table[slot] = ((uint)hash & ~mask) | (uint)Store.Count;
        if (Store.Count > slots.Length / 8 * 5 && slots.Length < MostSlots)
        {
            Rebuild(2 * slots.Length);
        }

        return Store.Count - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Rebuild(int size)
    {
        uint[] table = slots = Numerics.LargeArray.Cleared<uint>(size);
        shift = 64 - BitOperations.Log2((uint)size);
        uint mask = (uint)size - 1;
        for (int marking = 0; marking < Store.Count; marking++)
        {
            ulong hash = Hash(Store[marking]);
            uint slot = (uint)(hash >> shift);
            while (table[slot] != 0)
            {
                slot = (slot + 1) & mask;
            }

            table[slot] = ((uint)hash & ~mask) | (uint)(marking + 1);
        }
    }
}
