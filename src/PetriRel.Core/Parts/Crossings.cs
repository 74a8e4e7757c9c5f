using PetriRel.Numerics;
using PetriRel.Numerics.Planning;

namespace PetriRel.Parts;

/// <summary>Where one part's move between two classes may turn a condition from true to false.</summary>
internal sealed class Crossings
{
    private const int Never = 0, Always = 1;

    private readonly DecisionDiagram diagram;
    private readonly CancellationToken cancellation;

    // By falling node, so that a module's come after those of the diagram around it.
    private readonly List<Crossing> crossings = [];

    // The node of a pair of the diagram's nodes is the condition that the first holds and the second does not.
    private readonly DiagramNodes pairs = new();
    private readonly Dictionary<(int, int), int> known = [];

    /// <param name="diagram">The condition.</param>
    /// <param name="movesOf">The pairs of classes between which a part can move.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Crossings(DecisionDiagram diagram, Func<Part, IReadOnlyList<(int From, int To)>> movesOf, CancellationToken cancellation)
    {
        (this.diagram, this.cancellation) = (diagram, cancellation);
        pairs.AddLeaf(Estimate.Exact(Never));
        pairs.AddLeaf(Estimate.Exact(Always));
        var nodes = diagram.Nodes;
        var moves = new IReadOnlyList<(int From, int To)>?[diagram.Variables.Count];
        bool[] canFall = new bool[nodes.Count];
        for (int node = 0; node < nodes.Count; node++)
        {
            if (nodes.Level(node) is not DiagramNodes.Leaf and var level)
            {
                // A module leaves a class where the root of that class turns false.
                var (variable, children, before) = (diagram.Variables[level], nodes.Children(node).ToArray(), crossings.Count);
                moves[level] ??= variable.Module is { Roots: var roots }
                    ? [.. Enumerable.Range(0, 2).Where(from => canFall[roots[from]]).Select(from => (from, 1 - from))]
                    : movesOf(variable.Part!);
                foreach (var move in moves[level]!)
                {
                    if (Pair(children[move.From], children[move.To]) is not Never and var pair)
                    {
                        crossings.Add(new(variable, move, node, pair));
                    }
                }

                canFall[node] = crossings.Count > before || Array.Exists(children, child => canFall[child]);
            }
        }

        crossings.Reverse();
        KeepThoseThatReachTheTop();
    }

    /// <summary>The moves that matter somewhere, each once.</summary>
    public IEnumerable<(Part Part, (int From, int To) Move)> Moves =>
        crossings.Where(crossing => crossing.Variable.Part is not null).Select(crossing => (crossing.Variable.Part!, crossing.Move)).Distinct();

    /// <summary>The sum of each move's frequency times the chance that the other parts make it matter, which is its Birnbaum importance.</summary>
    public Estimate Frequency(ClassChances chancesOf, Func<Part, (int From, int To), Estimate> flowOf)
    {
        var chances = diagram.Evaluate(chancesOf, ofComplement: false).Chances;
        var (nodes, means, reached, sum) = (diagram.Nodes, new Estimate[pairs.Count], new Estimate[diagram.Nodes.Count], Estimate.Exact(0));
        pairs.FindMeans(means, 0, pairs.Count, chances, ofComplement: false);
        reached[diagram.Root] = Estimate.Exact(1);
        for (int node = nodes.Count - 1, next = 0; node >= 0; node--)
        {
            var children = nodes.Children(node);
            for (int @class = 0; @class < children.Length; @class++)
            {
                reached[children[@class]] += reached[node] * chances[nodes.Level(node)][@class];
            }

            for (; next < crossings.Count && crossings[next] is var (variable, move, at, pair) && at == node; next++)
            {
                if (variable.Module is { } inner)
                {
                    reached[inner.Roots[move.From]] += reached[node] * means[pair];
                }
                else
                {
                    sum += reached[node] * means[pair] * flowOf(variable.Part!, move);
                }
            }
        }

        return sum;
    }

    /// <summary>A crossing in a module only counts if the module's own move is one in the diagram around it.</summary>
    private void KeepThoseThatReachTheTop()
    {
        bool[] counts = new bool[diagram.Nodes.Count];
        counts[diagram.Root] = true;
        for (int node = counts.Length - 1, next = 0; node >= 0; node--)
        {
            foreach (int child in diagram.Nodes.Children(node))
            {
                counts[child] |= counts[node];
            }

            for (; next < crossings.Count && crossings[next].Node == node; next++)
            {
                if (crossings[next].Variable.Module is { } inner)
                {
                    counts[inner.Roots[crossings[next].Move.From]] |= counts[node];
                }
            }
        }

        crossings.RemoveAll(crossing => !counts[crossing.Node]);
    }

    private int Pair(int a, int b)
    {
        var nodes = diagram.Nodes;
        int first = nodes.Level(a), second = nodes.Level(b), level = Math.Min(first, second);
        if (a == b || (first == DiagramNodes.Leaf && nodes.Value(a).Value == 0) || (second == DiagramNodes.Leaf && nodes.Value(b).Value != 0))
        {
            return Never;
        }

        if (known.TryGetValue((a, b), out int pair) || level == DiagramNodes.Leaf)
        {
            return level == DiagramNodes.Leaf ? Always : pair;
        }

        cancellation.ThrowIfCancellationRequested();
        int[] children = new int[nodes.Children(first == level ? a : b).Length];
        for (int @class = 0; @class < children.Length; @class++)
        {
            children[@class] = Pair(first == level ? nodes.Children(a)[@class] : a, second == level ? nodes.Children(b)[@class] : b);
        }

        return known[(a, b)] = known.Count >= Policy.MostDiagramNodes ? throw DiagramNodes.TooLarge()
            : children.ContainsAnyExcept(children[0]) ? pairs.Add(level, children) : children[0];
    }

    /// <summary>A move of a variable at one node, with the pair under which it turns that node from true to false.</summary>
    private sealed record Crossing(Variable Variable, (int From, int To) Move, int Node, int Pair);
}
