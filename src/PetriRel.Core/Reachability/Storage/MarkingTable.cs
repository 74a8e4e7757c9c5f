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

    /// <summary>The numbers of many markings, with -1 for each that is new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FindAll(ReadOnlySpan<ulong> packed, Span<ulong> hashes, Span<int> numbers)
    {
        int width = Store.Layout.Words;
        for (int i = 0; i < numbers.Length; i++)
        {
            hashes[i] = Hash(packed.Slice(i * width, width));
        }

        // These loads wait for nothing, so the processor overlaps their cache misses.
        uint[] table = slots;
        for (int i = 0; i < numbers.Length; i++)
        {
            numbers[i] = (int)table[hashes[i] >> shift];
        }

        for (int i = 0; i < numbers.Length; i++)
        {
            numbers[i] = numbers[i] == 0 ? -1 : Find(packed.Slice(i * width, width), hashes[i], out _);
        }
    }

    /// <summary>A marking's number. A new marking gets the next one.</summary>
    public int FindOrAdd(ReadOnlySpan<ulong> packed, ulong hash)
    {
        if (Find(packed, hash, out uint slot) is >= 0 and var known)
        {
            return known;
        }

        Store.Add(packed);
        slots[slot] = ((uint)hash & ~(uint)(slots.Length - 1)) | (uint)Store.Count;
        if (Store.Count > slots.Length / 8 * 5 && slots.Length < MostSlots)
        {
            Rebuild(2 * slots.Length);
        }

        return Store.Count - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Find(ReadOnlySpan<ulong> packed, ulong hash, out uint emptySlot)
    {
        uint[] table = slots;
        uint mask = (uint)table.Length - 1, slot = (uint)(hash >> shift);
        for (; table[slot] is not 0 and var entry; slot = (slot + 1) & mask)
        {
            if ((entry ^ (uint)hash) <= mask && Store.Holds((int)(entry & mask) - 1, packed))
            {
                emptySlot = 0;
                return (int)(entry & mask) - 1;
            }
        }

        emptySlot = slot;
        return -1;
    }

    private void Rebuild(int size)
    {
        uint[] table = slots = new uint[size];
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
