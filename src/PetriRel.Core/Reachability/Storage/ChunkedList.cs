namespace PetriRel.Reachability.Storage;

/// <summary>A list that grows without copying itself, so that a large one never needs twice its room.</summary>
internal sealed class ChunkedList<T>
{
    private const int Shift = 18;
    private const int ChunkSize = 1 << Shift;

    private readonly List<T[]> chunks = [new T[16]];

    public int Count { get; private set; }

    public T this[int index] => chunks[index >> Shift][index & (ChunkSize - 1)];

    public void Add(T item)
    {
        Room()[0] = item;
        Count++;
    }

    public void AddRange(ReadOnlySpan<T> items)
    {
        while (!items.IsEmpty)
        {
            var room = Room();
            int taken = Math.Min(room.Length, items.Length);
            items[..taken].CopyTo(room);
            items = items[taken..];
            Count += taken;
        }
    }

    /// <summary>Moves the items into one array, and lets go of the chunks. The list is of no use afterwards.</summary>
    public T[] Drain()
    {
        var all = GC.AllocateUninitializedArray<T>(Count);
        for (int chunk = 0; chunk < chunks.Count; chunk++)
        {
            chunks[chunk].AsSpan(0, Math.Min(ChunkSize, Count - (chunk << Shift))).CopyTo(all.AsSpan(chunk << Shift));
        }

        chunks.Clear();
        return all;
    }

    private Span<T> Room()
    {
        int chunk = Count >> Shift, offset = Count & (ChunkSize - 1);
        if (chunk == chunks.Count)
        {
            chunks.Add(GC.AllocateUninitializedArray<T>(ChunkSize));
        }
        else if (offset == chunks[chunk].Length)
        {
            var larger = new T[offset * 4];
            chunks[chunk].CopyTo(larger, 0);
            chunks[chunk] = larger;
        }

        return chunks[chunk].AsSpan(offset);
    }
}
