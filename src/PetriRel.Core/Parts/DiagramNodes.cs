using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;

namespace PetriRel.Parts;

/// <summary>The nodes of multi-valued decision diagrams in flat arrays, each after its children. A leaf has a number in place of children.</summary>
internal sealed class DiagramNodes
{
    /// <summary>The level of a leaf.</summary>
    public const int Leaf = int.MaxValue;

    // A leaf's entry in the levels is the complement of its value's index.
    private readonly List<int> levels = [], starts = [0], children = [];
    private readonly List<Estimate> values = [];

    public int Count => levels.Count;

    public static OutOfReachException TooLarge() => new("The decision diagram that joins the parts is too large.");

    public int Level(int node) => levels[node] < 0 ? Leaf : levels[node];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Children(int node) => CollectionsMarshal.AsSpan(children)[starts[node]..starts[node + 1]];

    public Estimate Value(int leaf) => values[~levels[leaf]];

    /// <summary>Whether some more nodes are within the limit.</summary>
    public bool MakeRoom(int more)
    {
        if (Count + more > Policy.MostPackedDiagramNodes)
        {
            return false;
        }

        levels.EnsureCapacity(Count + more);
        starts.EnsureCapacity(Count + more + 1);
        children.EnsureCapacity(children.Count + (2 * more));
        return true;
    }

    public int AddLeaf(Estimate value)
    {
        values.Add(value);
        return Add(~(values.Count - 1), []);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(int level, ReadOnlySpan<int> own)
    {
        foreach (int child in own)
        {
            children.Add(child);
        }

        levels.Add(level);
        starts.Add(children.Count);
        return Count - 1;
    }

    /// <summary>Finds the means of a range of nodes that holds all their children.</summary>
    /// <param name="means">Gets them, by node.</param>
    /// <param name="from">The first node.</param>
    /// <param name="to">The node after the last.</param>
    /// <param name="chances">For each level, the chance of each class.</param>
    /// <param name="ofComplement">Whether each leaf counts as 1 minus its value.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FindMeans(Estimate[] means, int from, int to, Estimate[][] chances, bool ofComplement)
    {
        for (int node = from; node < to; node++)
        {
            var own = Children(node);
            var mean = levels[node] >= 0 ? default : ofComplement ? Estimate.Exact(1 - Value(node).Value) : Value(node);
            for (int @class = 0; @class < own.Length; @class++)
            {
                mean += chances[levels[node]][@class] * means[own[@class]];
            }

            means[node] = mean;
        }
    }
}
