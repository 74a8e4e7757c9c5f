namespace PetriRel.Numerics.Markov;

/// <summary>
/// The strongly connected components of a graph in compressed rows.
/// They are numbered so that no edge leads to a higher number: component 0 is closed.
/// </summary>
internal sealed class StrongComponents
{
    private readonly int[] componentOf;
    private readonly List<bool> closed;
    private readonly Lazy<(int[] Start, int[] Members)> grouping;

    private StrongComponents(int[] componentOf, List<bool> closed)
    {
        this.componentOf = componentOf;
        this.closed = closed;
        grouping = new(Group);
    }

    /// <summary>The number of components.</summary>
    public int Count => closed.Count;

    /// <summary>The component of each vertex.</summary>
    public ReadOnlySpan<int> ComponentOf => componentOf;

    /// <summary>Finds the components by Tarjan's search, in Pearce's compact form and without recursion.</summary>
    /// <param name="rowStart">Where each vertex's edges start in <paramref name="targets"/>, and where the last one's end.</param>
    /// <param name="targets">The vertex that each edge leads to.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static StrongComponents Find(ReadOnlySpan<int> rowStart, ReadOnlySpan<int> targets, CancellationToken cancellation = default)
    {
        int count = rowStart.Length - 1;

        // 0 is unseen, a positive rank is the earliest open vertex reached, and a negative one is ~component.
        int[] rank = new int[count];
        bool[] lowered = new bool[count];
        bool[] leaves = new bool[count];

        // The search path grows from the front of the stack, and the vertices that await their root from its back.
        int[] stack = GC.AllocateUninitializedArray<int>(count);
        int[] nextEdge = GC.AllocateUninitializedArray<int>(count);
        List<bool> closed = [];
        int waiting = count, visited = 0;
        for (int root = 0; root < count; root++)
        {
            if (rank[root] != 0)
            {
                continue;
            }

            int depth = 0;
            (stack[0], nextEdge[0], rank[root]) = (root, rowStart[root], ++visited);
            while (depth >= 0)
            {
                int vertex = stack[depth], edge = nextEdge[depth], end = rowStart[vertex + 1];
                for (; edge < end; edge++)
                {
                    int reached = rank[targets[edge]];
                    if (reached == 0)
                    {
                        break;
                    }

                    if (reached < 0)
                    {
                        leaves[vertex] = true;
                    }
                    else if (reached < rank[vertex])
                    {
                        (rank[vertex], lowered[vertex]) = (reached, true);
                    }
                }

                if (edge < end)
                {
                    int target = targets[edge];
                    nextEdge[depth++] = edge;
                    (stack[depth], nextEdge[depth], rank[target]) = (target, rowStart[target], ++visited);
                    if ((visited & 0xFFFF) == 0)
                    {
                        cancellation.ThrowIfCancellationRequested();
                    }

                    continue;
                }

                depth--;
                if (lowered[vertex])
                {
                    stack[--waiting] = vertex;
                    continue;
                }

                bool open = leaves[vertex];
                for (; waiting < count && rank[stack[waiting]] >= rank[vertex]; waiting++)
                {
                    open |= leaves[stack[waiting]];
                    rank[stack[waiting]] = ~closed.Count;
                }

                rank[vertex] = ~closed.Count;
                closed.Add(!open);
            }
        }

        for (int vertex = 0; vertex < count; vertex++)
        {
            rank[vertex] = ~rank[vertex];
        }

        return new StrongComponents(rank, closed);
    }

    /// <summary>Whether no edge leaves a component.</summary>
    public bool IsClosed(int component) => closed[component];

    /// <summary>The vertices of a component, in rising order.</summary>
    public ReadOnlySpan<int> Members(int component)
    {
        var (start, members) = grouping.Value;
        return members.AsSpan(start[component]..start[component + 1]);
    }

    private (int[] Start, int[] Members) Group()
    {
        int[] start = new int[Count + 1];
        foreach (int component in componentOf)
        {
            start[component]++;
        }

        for (int component = 1; component <= Count; component++)
        {
            start[component] += start[component - 1];
        }

        int[] members = new int[componentOf.Length];
        for (int vertex = componentOf.Length - 1; vertex >= 0; vertex--)
        {
            members[--start[componentOf[vertex]]] = vertex;
        }

        return (start, members);
    }
}
