using System.Numerics;
using System.Runtime.CompilerServices;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;

namespace PetriRel.Parts;

/// <summary>
/// The minimal cut sets of a condition as a zero-suppressed diagram (Minato), by Rauzy's recursion, so that billions are counted without a list.
/// Node 0 has no set, and node 1 only the empty one. Where a failure can also mend the system, they are the least sets of failures that bring it down.
/// </summary>
internal sealed class CutSets
{
    private readonly List<(int Level, int With, int Without)> nodes = [(int.MaxValue, 0, 0), (int.MaxValue, 0, 0)];
    private readonly Dictionary<(int, int, int), int> unique = [];
    private readonly Dictionary<(int, int), int> differences = [];
    private readonly int root;

    /// <param name="up">The diagram of being up, in which each part has two classes.</param>
    /// <param name="failedClass">For each level, the class in which its component has failed.</param>
    /// <param name="cancellation">Stops the work.</param>
    public CutSets(DecisionDiagram up, int[] failedClass, CancellationToken cancellation)
    {
        Dictionary<int, int> known = [];
        int Minimal(int node)
        {
            var (level, children, value) = up.Node(node);
            if (children.Length == 0 || known.ContainsKey(node))
            {
                return children.Length == 0 ? (value.Value == 0 ? 1 : 0) : known[node];
            }

            cancellation.ThrowIfCancellationRequested();
            int without = Minimal(children[1 - failedClass[level]]);
            return known[node] = Node(level, NoSupersets(Minimal(children[failedClass[level]]), without), without);
        }

        root = Minimal(0);
    }

    public Estimate Count()
    {
        var counts = new BigInteger[nodes.Count];
        for (int node = 1; node < counts.Length; node++)
        {
            counts[node] = node == 1 ? 1 : counts[nodes[node].With] + counts[nodes[node].Without];
        }

        double count = (double)counts[root];
        return new(count, count < 9e15 ? 0 : 2 * Estimate.RoundingUnit * count, ErrorKind.Bound);
    }

    /// <summary>The sets by falling product of their members' chances, each as its levels.</summary>
    public IEnumerable<int[]> Likeliest(double[] chances)
    {
        double[] best = new double[nodes.Count];
        for (int node = 1; node < best.Length; node++)
        {
            best[node] = node == 1 ? 1 : Math.Max(chances[nodes[node].Level] * best[nodes[node].With], best[nodes[node].Without]);
        }

        // Among equal chances the newest goes first, so that a search through billions of equal sets reaches one.
        PriorityQueue<(int Node, double Chance, int[] Levels), (float, long)> open = new([((root, 1, []), default)]);
        for (long count = 0; open.TryDequeue(out var own, out _);)
        {
            var (level, with, without) = nodes[own.Node];
            if (own.Node == 1)
            {
                yield return own.Levels;
            }
            else if (own.Node > 1)
            {
                open.Enqueue(own with { Node = without }, (-(float)Math.Log(own.Chance * best[without]), --count));
                open.Enqueue(
                    (with, own.Chance * chances[level], [.. own.Levels, level]), (-(float)Math.Log(own.Chance * chances[level] * best[with]), --count));
            }
        }
    }

    /// <summary>The sets of one family that hold no set of another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int NoSupersets(int family, int others)
    {
        while (nodes[others].Level < nodes[family].Level)
        {
            others = nodes[others].Without;
        }

        if (family == 0 || others < 2 || family == others)
        {
            return others == 0 ? family : 0;
        }

        if (!differences.TryGetValue((family, others), out int result))
        {
            var (own, other) = (nodes[family], nodes[others]);
            var (with, rest) = own.Level == other.Level ? (NoSupersets(own.With, other.With), other.Without) : (own.With, others);
            differences[(family, others)] = result = Node(own.Level, NoSupersets(with, rest), NoSupersets(own.Without, rest));
        }

        return differences.Count < 30 * Policy.MostDiagramNodes ? result : throw new OutOfReachException("The diagram of the cut sets is too large.");
    }

    private int Node(int level, int with, int without)
    {
        if (with != 0 && unique.TryAdd((level, with, without), nodes.Count))
        {
            nodes.Add((level, with, without));
        }

        return with == 0 ? without : unique[(level, with, without)];
    }
}
