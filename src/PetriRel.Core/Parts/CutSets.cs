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
    private readonly Dictionary<ulong, int> differences = [];
    private readonly IReadOnlyList<Variable> variables;

    // For each level, the sets that it stands for: a module's own minimal sets, and node 1 for a part.
    private readonly int[] inner;
    private readonly int root;

    /// <param name="up">The diagram of being up, in which each part has two classes.</param>
    /// <param name="failedClass">The class in which a part's component has failed.</param>
    /// <param name="cancellation">Stops the work.</param>
    public CutSets(DecisionDiagram up, Func<Part, int> failedClass, CancellationToken cancellation)
    {
        (variables, inner) = (up.Variables, new int[up.Variables.Count]);
        int[] known = new int[up.Nodes.Count], failed = new int[variables.Count];
        Array.Fill(known, -1);
        bool HoldsWhileAllWork(int node)
        {
            while (up.Nodes.Level(node) is not DiagramNodes.Leaf and var level)
            {
                node = up.Nodes.Children(node)[1 - failed[level]];
            }

            return up.Nodes.Value(node).Value != 0;
        }

        int Minimal(int node)
        {
            int level = up.Nodes.Level(node);
            if (known[node] >= 0 || level == DiagramNodes.Leaf)
            {
                return known[node] >= 0 ? known[node] : up.Nodes.Value(node).Value == 0 ? 1 : 0;
            }

            cancellation.ThrowIfCancellationRequested();
            int without = Minimal(up.Nodes.Children(node)[1 - failed[level]]);
            return known[node] = Node(level, NoSupersets(Minimal(up.Nodes.Children(node)[failed[level]]), without), without);
        }

        // A module has failed once it has left the class that it has while all its components work. Inner modules have the earlier levels.
        foreach (var (level, (part, module)) in variables.Index())
        {
            failed[level] = module is null ? failedClass(part!) : HoldsWhileAllWork(module.Roots[0]) ? 1 : 0;
            inner[level] = module is null ? 1 : Minimal(module.Roots[1 - failed[level]]);
        }

        root = Minimal(up.Root);
    }

    public Estimate Count()
    {
        var counts = new BigInteger[nodes.Count];
        for (int node = 1; node < counts.Length; node++)
        {
            counts[node] = node == 1 ? 1 : (counts[inner[nodes[node].Level]] * counts[nodes[node].With]) + counts[nodes[node].Without];
        }

        double count = (double)counts[root];
        return new(count, count < 9e15 ? 0 : 2 * Estimate.RoundingUnit * count, ErrorKind.Bound);
    }

    /// <summary>The sets by falling product of their members' chances.</summary>
    public IEnumerable<Part[]> Likeliest(Func<Part, double> chanceOf)
    {
        double[] best = new double[nodes.Count], chances = [.. variables.Select(variable => variable.Part is { } part ? chanceOf(part) : 1)];
        for (int node = 1; node < best.Length; node++)
        {
            var (level, with, without) = nodes[node];
            best[node] = node == 1 ? 1 : Math.Max(chances[level] * best[inner[level]] * best[with], best[without]);
        }

        // A set in the making still needs one from each of some families. Among equal chances the newest goes first,
        // so that a search through billions of equal sets reaches one.
        PriorityQueue<(int[] Families, double Chance, Part[] Members), (float, long)> open = new();
        long count = 0;
        void Offer(int[] families, double chance, Part[] members)
        {
            if (!families.Contains(0))
            {
                double most = families.Aggregate(chance, (product, family) => product * best[family]);
                open.Enqueue((Array.FindAll(families, family => family != 1), chance, members), (-(float)Math.Log(most), --count));
            }
        }

        for (Offer([root], 1, []); open.TryDequeue(out var own, out _);)
        {
            if (own.Families is not [var next, .. var rest])
            {
                yield return own.Members;
                continue;
            }

            var (level, with, without) = nodes[next];
            Offer([without, .. rest], own.Chance, own.Members);
            Offer([inner[level], with, .. rest], own.Chance * chances[level], variables[level].Part is { } part ? [.. own.Members, part] : own.Members);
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

        // An odd factor keeps the keys apart and spreads them, at far less cost than the hash of a tuple.
        ulong key = (((ulong)family << 32) + (ulong)others) * 0x9E3779B97F4A7C15;
        if (!differences.TryGetValue(key, out int result))
        {
            var (own, other) = (nodes[family], nodes[others]);
            var (with, rest) = own.Level == other.Level ? (NoSupersets(own.With, other.With), other.Without) : (own.With, others);
            differences[key] = result = Node(own.Level, NoSupersets(with, rest), NoSupersets(own.Without, rest));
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
