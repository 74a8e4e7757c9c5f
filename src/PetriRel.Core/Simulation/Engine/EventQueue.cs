using System.Runtime.CompilerServices;
using PetriRel.Numerics.Planning;

namespace PetriRel.Simulation.Engine;

/// <summary>
/// The running clocks as a binary heap, each by its position there. A time is the sum of two doubles, so a short delay keeps its digits late in a history.
/// Times within <see cref="Policy.SameInstant"/> of a delay are one instant, so that 0.1 + 0.2 meets 0.3, and such ties go in the file's order.
/// </summary>
internal sealed class EventQueue(CompiledNet net)
{
    // For each transition, the slot of its youngest clock plus 1, and its number of clocks.
    private readonly (int Youngest, int Count)[] running = new (int, int)[net.Transitions.Length];

    // A paused clock keeps the time that it has left as its due time. Without one, the serial number is 0.
    private readonly Clock[] paused = new Clock[net.Resumes.Contains(true) ? net.Transitions.Length : 0];
    private Clock[] heap = new Clock[4];

    // A slot stays with its clock, and links it to the older and younger ones of its transition. The free ones are linked by Older.
    private Slot[] slots = new Slot[4];
    private int usedSlots, freeSlot = -1;
    private double now, nowLow;

    public int Count { get; private set; }

    /// <summary>It grows whenever a clock starts or pauses.</summary>
    public long Serial { get; private set; }

    public int Transition(int position) => heap[position].Transition;

    public double Left(int position) => Math.Max(0, heap[position].Due - now + (heap[position].DueLow - nowLow));

    public double Age(int position) => Math.Max(0, heap[position].Delay - Left(position));

    /// <summary>The age that a paused clock has kept; 0 if there is none.</summary>
    public double PausedAge(int transition) => paused[transition].Delay - paused[transition].Due;

    public int CountOf(int transition) => running[transition].Count;

    public bool HasStartedSince(int position, long serial) => heap[position].Started > serial;

    /// <summary>Whether a clock that had started by some <see cref="Serial"/> has run since, and has not ended.</summary>
    public bool HasRunOnSince(long serial) =>
        heap.Take(Count).Any(clock => clock.Started <= serial) || Array.Exists(paused, clock => clock.Started <= serial && clock.Paused > serial);

    public void CopyFrom(EventQueue other)
    {
        (heap, slots) = heap.Length < other.usedSlots ? (new Clock[other.heap.Length], new Slot[other.heap.Length]) : (heap, slots);
        other.running.AsSpan().CopyTo(running);
        other.paused.AsSpan().CopyTo(paused);
        other.heap.AsSpan(0, other.Count).CopyTo(heap);
        other.slots.AsSpan(0, other.usedSlots).CopyTo(slots);
        (Count, Serial, usedSlots, freeSlot, now, nowLow) = (other.Count, other.Serial, other.usedSlots, other.freeSlot, other.now, other.nowLow);
    }

    public void Pass(double time) => (now, nowLow) = Later(time);

    /// <summary>Starts a clock, or lets a paused one go on. True if it drew a delay.</summary>
    public bool Start(int transition, Random random)
    {
        bool resumes = net.Resumes[transition] && paused[transition].Started > 0;
        var clock = resumes ? paused[transition] : new() { Started = ++Serial, Delay = net.Delays[transition]!.Sample(random) };
        (clock.Due, clock.DueLow) = Later(resumes ? clock.Due : clock.Delay);
        if (resumes)
        {
            paused[transition] = default;
        }

        if (freeSlot < 0 && usedSlots == heap.Length)
        {
            Array.Resize(ref heap, 2 * usedSlots);
            Array.Resize(ref slots, 2 * usedSlots);
        }

        int slot = freeSlot < 0 ? usedSlots++ : freeSlot, older = running[transition].Youngest - 1;
        freeSlot = freeSlot < 0 ? -1 : slots[slot].Older;
        (slots[slot].Older, slots[slot].Younger) = (older, -1);
        if (older >= 0)
        {
            slots[older].Younger = slot;
        }

        running[transition] = (slot + 1, running[transition].Count + 1);
        (clock.Transition, clock.Slot) = (transition, slot);
        Place(Count++, clock);
        return !resumes;
    }

    /// <summary>Stops a transition's youngest clock before its end.</summary>
    public void Stop(int transition)
    {
        int position = slots[running[transition].Youngest - 1].Position;
        if (net.Resumes[transition])
        {
            paused[transition] = heap[position] with { Due = Left(position), Paused = ++Serial };
        }

        Remove(position);
    }

    /// <summary>Goes on to the end of the first clock, and removes it.</summary>
    public void Expire()
    {
        (now, nowLow) = Left(0) > 0 ? (heap[0].Due, heap[0].DueLow) : (now, nowLow);
        MakeDue(1, heap[0].Delay);
        MakeDue(2, heap[0].Delay);
        Remove(0);
    }

    public void Remove(int position)
    {
        var (transition, slot) = (heap[position].Transition, heap[position].Slot);
        var (older, younger) = (slots[slot].Older, slots[slot].Younger);
        running[transition] = (younger < 0 ? older + 1 : running[transition].Youngest, running[transition].Count - 1);
        if (older >= 0)
        {
            slots[older].Younger = younger;
        }

        if (younger >= 0)
        {
            slots[younger].Older = older;
        }

        (slots[slot].Older, freeSlot) = (freeSlot, slot);
        if (position < --Count)
        {
            Place(position, heap[Count]);
        }
    }

    /// <summary>Gives a clock another delay. <see cref="Reorder"/> must follow.</summary>
    public void SetDelay(int position, double delay)
    {
        (heap[position].Due, heap[position].DueLow) = Later(Math.Max(0, delay - Age(position)));
        heap[position].Delay = delay;
    }

    public void Reorder()
    {
        int count = Count;
        for (Count = 0; Count < count;)
        {
            Place(Count++, heap[Count - 1]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsBefore(in Clock a, in Clock b)
    {
        double gap = a.Due - b.Due + (a.DueLow - b.DueLow);
        return Math.Abs(gap) > Policy.SameInstant * double.MaxNative(a.Delay, b.Delay) ? gap < 0 : a.Transition < b.Transition;
    }

    /// <summary>Knuth's exact sum of two doubles.</summary>
    private (double High, double Low) Later(double time)
    {
        double sum = now + time, taken = sum - now;
        return (sum, nowLow + ((now - (sum - taken)) + (time - taken)));
    }

    /// <summary>Lets the clocks that end at this instant but for rounding end at it exactly.</summary>
    private void MakeDue(int position, double delay)
    {
        if (position < Count && Left(position) <= Policy.SameInstant * double.MaxNative(delay, heap[position].Delay))
        {
            (heap[position].Due, heap[position].DueLow) = (now, nowLow);
            MakeDue((2 * position) + 1, delay);
            MakeDue((2 * position) + 2, delay);
        }
    }

    /// <summary>Puts a clock into a hole of the heap, and moves it up or down to where it belongs.</summary>
    private void Place(int hole, Clock clock)
    {
        var own = heap;
        for (int parent; hole > 0 && IsBefore(clock, own[parent = (hole - 1) / 2]); hole = parent)
        {
            own[hole] = own[parent];
            slots[own[hole].Slot].Position = hole;
        }

        for (int child; (child = (2 * hole) + 1) < Count; hole = child)
        {
            child += child + 1 < Count && IsBefore(own[child + 1], own[child]) ? 1 : 0;
            if (!IsBefore(own[child], clock))
            {
                break;
            }

            own[hole] = own[child];
            slots[own[hole].Slot].Position = hole;
        }

        (own[hole], slots[clock.Slot].Position) = (clock, hole);
    }

    private struct Clock
    {
        public double Due, DueLow, Delay;
        public long Started, Paused;
        public int Transition, Slot;
    }

    private struct Slot
    {
        public int Position, Older, Younger;
    }
}
