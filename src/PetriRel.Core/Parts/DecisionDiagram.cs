using PetriRel.Expressions;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;

namespace PetriRel.Parts;

/// <summary>The chance of each class of a part's states.</summary>
internal delegate Estimate[] ClassChances(Part part);

/// <summary>
/// An expression over independent parts as a multi-valued decision diagram. Its mean is a sum of products of the parts' chances, so nothing is
/// subtracted. The packages for binary diagrams have neither classes nor numbers at the leaves.
/// </summary>
internal sealed class DecisionDiagram
{
    private const int Leaf = int.MaxValue;

    private readonly List<(int Level, int[] Children, Estimate Value)> nodes = [];
    private readonly Dictionary<(int, int), int> pairs = [];
    private readonly CancellationToken cancellation;
    private readonly int ownNodes;
    private int[] order = [];

    /// <param name="formula">An expression whose only variables are <see cref="PartValue"/>.</param>
    /// <param name="classesOf">How many classes a part has.</param>
    /// <param name="cancellation">Stops the work.</param>
    public DecisionDiagram(Formula formula, Func<Part, int> classesOf, CancellationToken cancellation)
    {
        this.cancellation = cancellation;
        Parts = formula.IsCondition ? FromCondition(BooleanDiagram.Of(formula, classesOf, cancellation)) : FromResiduals(formula, classesOf);
        ownNodes = nodes.Count;
    }

    public Part[] Parts { get; }

    /// <summary>The expression's mean or, for a condition's complement, that of 1 minus it.</summary>
    public Estimate Mean(ClassChances chancesOf, bool ofComplement = false) => Means(Array.ConvertAll(Parts, part => chancesOf(part)), ofComplement)[0];

    /// <summary>
    /// For a condition, the chance that it fails given each class of each part, all from one pass down and one up.
    /// It is split into what passes the part's own nodes and what passes them by, so that a difference between classes keeps its digits.
    /// </summary>
    public (Estimate[] Through, Estimate Past)[] Conditionals(ClassChances chancesOf)
    {
        var chances = Array.ConvertAll(Parts, part => chancesOf(part));
        var (means, reached) = (Means(chances, ofComplement: true), Reached(chances));
        var through = Array.ConvertAll(chances, own => new Estimate[own.Length]);

        // For each level, the weight of the edges from all above it, by the level that they end in.
        var (ending, past) = (new Estimate[Parts.Length + 1], new Estimate[Parts.Length]);
        int EndOf(int node) => Math.Min(nodes[node].Level, Parts.Length);
        ending[EndOf(0)] = means[0];
        var byLevel = Enumerable.Range(0, ownNodes).ToLookup(node => nodes[node].Level);
        for (int level = 0; level < Parts.Length; level++)
        {
            past[level] = ending.Skip(level + 1).Aggregate((sum, weight) => sum + weight);
            foreach (int node in byLevel[level])
            {
                foreach (var (@class, child) in nodes[node].Children.Index())
                {
                    through[level][@class] += reached[node] * means[child];
                    ending[EndOf(child)] += reached[node] * means[child] * chances[level][@class];
                }
            }
        }

        return [.. through.Zip(past)];
    }

    /// <summary>A node's level and children, or else its value. The root is node 0.</summary>
    public (int Level, int[] Children, Estimate Value) Node(int node) => nodes[node];

    /// <summary>For a condition: where one part's move between two classes may turn it from true to false.</summary>
    /// <param name="movesOf">The pairs of classes between which a part can move.</param>
    public List<Crossing> Crossings(Func<Part, IReadOnlyList<(int From, int To)>> movesOf)
    {
        List<Crossing> crossings = [];
        Queue<(int, int)> open = [];
        int Pair(int a, int b)
        {
            if (pairs.TryAdd((a, b), nodes.Count + open.Count))
            {
                open.Enqueue((a, b));
            }

            return pairs[(a, b)];
        }

        foreach (var (node, (level, children, _)) in nodes.Take(ownNodes).Index().Where(node => node.Item.Level != Leaf))
        {
            crossings.AddRange(movesOf(Parts[level]).Where(move => children[move.From] != children[move.To])
                .Select(move => new Crossing(Parts[level], move, node, Pair(children[move.From], children[move.To]))));
        }

        // The node of a pair is the condition that the first holds and the second does not.
        while (open.TryPeek(out var pair))
        {
            var (a, b) = (nodes[pair.Item1], nodes[pair.Item2]);
            int level = Math.Min(a.Level, b.Level), classes = (a.Level == level ? a : b).Children.Length;
            bool isFalse = pair.Item1 == pair.Item2 || (a.Level == Leaf && a.Value.Value == 0) || (b.Level == Leaf && b.Value.Value != 0);
            int Child(int @class) => Pair(a.Level == level ? a.Children[@class] : pair.Item1, b.Level == level ? b.Children[@class] : pair.Item2);
            Add(isFalse || level == Leaf ? (Leaf, [], Estimate.Exact(isFalse ? 0 : 1)) : (level, [.. Enumerable.Range(0, classes).Select(Child)], default));
            open.Dequeue();
        }

        bool[] canHold = new bool[nodes.Count];
        foreach (int node in Order())
        {
            canHold[node] = nodes[node].Value.Value != 0 || Array.Exists(nodes[node].Children, child => canHold[child]);
        }

        return crossings.FindAll(crossing => canHold[crossing.Pair]);
    }

    /// <summary>The sum of each move's frequency times the chance that the other parts make it matter, which is its Birnbaum importance.</summary>
    public Estimate Frequency(List<Crossing> crossings, ClassChances chancesOf, Func<Crossing, Estimate> flowOf)
    {
        var chances = Array.ConvertAll(Parts, part => chancesOf(part));
        var (means, reached) = (Means(chances, ofComplement: false), Reached(chances));
        return crossings.Aggregate(Estimate.Exact(0), (sum, crossing) => sum + (reached[crossing.Node] * flowOf(crossing) * means[crossing.Pair]));
    }

    private Part[] FromCondition(BooleanDiagram built)
    {
        OrderedDictionary<int, int> numbers = new() { [built.Root] = 0 };
        while (nodes.Count < numbers.Count)
        {
            int own = numbers.GetAt(nodes.Count).Key;
            Add(own < 2 ? (Leaf, [], Estimate.Exact(own))
                : (built.Level(own),
                    Array.ConvertAll(built.Children(own), child => numbers.TryAdd(child, numbers.Count) ? numbers.Count - 1 : numbers[child]), default));
        }

        return built.Parts;
    }

    private Part[] FromResiduals(Formula formula, Func<Part, int> classesOf)
    {
        var residuals = new Residuals();
        OrderedDictionary<Residual, int> numbers = new() { [residuals.Of(formula)] = 0 };
        Part[] parts = [.. residuals.Levels.Keys];
        while (nodes.Count < numbers.Count)
        {
            var own = numbers.GetAt(nodes.Count).Key;
            int Child(int @class) =>
                residuals.Given(own, own.Level, @class) is var next && numbers.TryAdd(next, numbers.Count) ? numbers.Count - 1 : numbers[next];
            Add(own.Node is Constant constant
                ? (Leaf, [], double.IsFinite(constant.Value) ? new(constant.Value, constant.Error, ErrorKind.Bound) : Estimate.Unknown)
                : (own.Level, [.. Enumerable.Range(0, classesOf(parts[own.Level])).Select(Child)], default));
        }

        return parts;
    }

    /// <summary>The chance that the parts' classes lead to each node.</summary>
    private Estimate[] Reached(Estimate[][] chances)
    {
        var reached = new Estimate[nodes.Count];
        reached[0] = Estimate.Exact(1);
        foreach (int node in Enumerable.Reverse(Order()).Where(node => node < ownNodes))
        {
            for (int @class = 0; @class < nodes[node].Children.Length; @class++)
            {
                reached[nodes[node].Children[@class]] += reached[node] * chances[nodes[node].Level][@class];
            }
        }

        return reached;
    }

    private void Add((int, int[], Estimate) node)
    {
        cancellation.ThrowIfCancellationRequested();
        nodes.Add(nodes.Count < Policy.MostDiagramNodes ? node : throw new OutOfReachException("The decision diagram that joins the parts is too large."));
    }

    /// <summary>The nodes, each after its children.</summary>
    private int[] Order() => order.Length == nodes.Count ? order : order = [.. Enumerable.Range(0, nodes.Count).OrderByDescending(node => nodes[node].Level)];

    private Estimate[] Means(Estimate[][] chances, bool ofComplement)
    {
        var means = new Estimate[nodes.Count];
        foreach (int node in Order())
        {
            var (level, children, mean) = nodes[node];
            mean = ofComplement && level == Leaf ? Estimate.Exact(1 - mean.Value) : mean;
            for (int @class = 0; @class < children.Length; @class++)
            {
                mean += chances[level][@class] * means[children[@class]];
            }

            means[node] = mean;
        }

        return means;
    }
}

/// <summary>A move of a part at one node of a diagram, with the node of the condition under which it turns true into false.</summary>
internal sealed record Crossing(Part Part, (int From, int To) Move, int Node, int Pair);
