using System.Runtime.CompilerServices;

namespace PetriRel.Parts;

/// <summary>
/// The nodes of reduced ordered binary decision diagrams, with Bryant's Apply. A node's number is greater than its children's.
/// An edge is twice that number, plus 1 for its complement (Brace, Rudell and Bryant). Edge 0 is false and edge 1 true.
/// </summary>
internal sealed class BooleanDiagram(CancellationToken cancellation)
{
    private const int StepsBetweenChecks = 1 << 16;

    private Entry[] nodes = [new(int.MaxValue, 0, 0), default];

    // The table of the nodes is open-addressed, and at most half full.
    private int[] unique = new int[4];

    // The latest conjunctions. One that has been pushed out is only computed again.
    private Conjunction[] known = new Conjunction[2];
    private int steps;

    public int Count { get; private set; } = 1;

    /// <summary>How many steps of Apply may be taken in all. It may be raised later.</summary>
    public int Budget { get; set; }

    /// <summary>Whether the budget is spent. The results of <see cref="And"/> then mean nothing, but those from before still hold.</summary>
    public bool IsSpent => steps >= Budget;

    public int Level(int edge) => nodes[edge >> 1].Level;

    public int Low(int edge) => nodes[edge >> 1].Low ^ (edge & 1);

    public int High(int edge) => nodes[edge >> 1].High ^ (edge & 1);

    public int Or(int a, int b) => And(a ^ 1, b ^ 1) ^ 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int And(int a, int b)
    {
        (a, b) = a < b ? (a, b) : (b, a);
        if (a < 2 || (a ^ b) < 2)
        {
            return a == 1 || a == b ? b : 0;
        }

        var (hash, first, second) = (Mixed(a, b), nodes[a >> 1], nodes[b >> 1]);
        if (known[hash & (known.Length - 1)] is var earlier && earlier.A == a && earlier.B == b)
        {
            return earlier.Result;
        }

        if (IsSpent)
        {
            return 0;
        }

        int level = Math.Min(first.Level, second.Level);
        int low = And(first.Level == level ? first.Low ^ (a & 1) : a, second.Level == level ? second.Low ^ (b & 1) : b);
        int high = And(first.Level == level ? first.High ^ (a & 1) : a, second.Level == level ? second.High ^ (b & 1) : b);
        if (IsSpent)
        {
            return 0;
        }

        int result = Node(level, low, high);
        known[hash & (known.Length - 1)] = new(a, b, result);
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Node(int level, int low, int high)
    {
        if (++steps % StepsBetweenChecks == 0)
        {
            cancellation.ThrowIfCancellationRequested();
        }

        if (low == high)
        {
            return low;
        }

        // The low edge is never a complement, which keeps the form unique.
        int flip = low & 1;
        (low, high) = (low ^ flip, high ^ flip);
        int slot = FirstSlot(level, low, high);
        for (; unique[slot] is > 0 and var node; slot = (slot + 1) & (unique.Length - 1))
        {
            if (nodes[node] is var other && other.Low == low && other.High == high && other.Level == level)
            {
                return (2 * node) + flip;
            }
        }

        (nodes[Count], unique[slot]) = (new(level, low, high), Count);
        if (++Count == nodes.Length)
        {
            Grow();
        }

        return (2 * (Count - 1)) + flip;
    }

    private static int Mixed(int a, int b) => (int)(((uint)a + ((ulong)(uint)b << 32)) * 0x9E3779B97F4A7C15 >> 33);

    private int FirstSlot(int level, int low, int high) => Mixed(Mixed(level, low), high) & (unique.Length - 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Grow()
    {
        var (before, earlier) = (nodes, known);
        (nodes, unique, known) = (new Entry[2 * Count], new int[4 * Count], new Conjunction[Count]);
        Array.Copy(before, nodes, Count);
        for (int node = 1; node < Count; node++)
        {
            int slot = FirstSlot(nodes[node].Level, nodes[node].Low, nodes[node].High);
            while (unique[slot] > 0)
            {
                slot = (slot + 1) & (unique.Length - 1);
            }

            unique[slot] = node;
        }

        foreach (var conjunction in earlier)
        {
            known[Mixed(conjunction.A, conjunction.B) & (known.Length - 1)] = conjunction;
        }
    }

    private readonly record struct Entry(int Level, int Low, int High);

    private readonly record struct Conjunction(int A, int B, int Result);
}
