using System.Runtime.CompilerServices;
using PetriRel.Expressions;
using PetriRel.Numerics;

namespace PetriRel.Parts;

/// <summary>
/// Builds the binary diagram of one module in one order of its variables. It can stop when its budget is spent, and go on with a larger one.
/// A variable with n classes takes n − 1 levels, each of which asks whether it is in the next class.
/// </summary>
internal sealed class ModuleDiagram
{
    // A residual takes about the time and the memory of this many steps of Apply.
    private const int ResidualSteps = 8;

    private readonly Gate top;
    private readonly BooleanDiagram diagram;
    private readonly Dictionary<Gate, int> edges = [];
    private readonly Dictionary<Part, int> indexOf = [];
    private readonly Dictionary<Residual, int> imported = [];

    // The first level of each variable and one more, and the variable of each level.
    private readonly List<int> firstLevels = [0], variableAt = [];
    private Residuals? residuals;

    /// <param name="top">The module's plain gate.</param>
    /// <param name="order">Its variables: parts, and inner modules, whose classes are false and true.</param>
    /// <param name="classesOf">How many classes a part has.</param>
    /// <param name="constantOf">For an inner module that is always false or true, 0 or 1.</param>
    /// <param name="cancellation">Stops the work.</param>
    public ModuleDiagram(Gate top, Gate[] order, Func<Part, int> classesOf, Func<Gate, int?> constantOf, CancellationToken cancellation)
    {
        (this.top, Order, diagram) = (top, order, new(cancellation));
        foreach (var variable in order)
        {
            int index = firstLevels.Count - 1;
            variableAt.AddRange(Enumerable.Repeat(index, variable.Part is null ? 1 : classesOf(variable.Part) - 1));
            firstLevels.Add(variableAt.Count);
            if (variable.Part is null)
            {
                edges[variable] = constantOf(variable) ?? Branch(index, [0, 1]);
            }
            else
            {
                indexOf[variable.Part] = index;
            }
        }
    }

    public Gate[] Order { get; }

    /// <summary>Whether the diagram is done within a number of steps, those of earlier calls included.</summary>
    public bool Build(int budget)
    {
        diagram.Budget = budget - (ResidualSteps * imported.Count);
        EdgeOf(top);
        return edges.ContainsKey(top);
    }

    /// <summary>Copies the finished diagram, with a node for each variable's classes and no complements; null if there is no room for it.</summary>
    /// <param name="nodes">Where to add it. The leaves come first, and then the levels from the last up.</param>
    /// <param name="firstLevel">The level there of the first variable.</param>
    /// <param name="values">For each root that is wanted, whether it stands for the module's being true or its being false.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[]? CopyTo(DiagramNodes nodes, int firstLevel, bool[] values)
    {
        int[] roots = Array.ConvertAll(values, value => edges[top] ^ (value ? 0 : 1));
        int[] numbers = new int[2 * diagram.Count], children = new int[variableAt.Count + 1];
        var reached = Array.ConvertAll(Order, _ => new List<int>());
        Array.ForEach(roots, root => numbers[root] = -1);
        int count = 0;
        for (int edge = numbers.Length - 1; edge >= 2; edge--)
        {
            if (numbers[edge] != 0)
            {
                reached[variableAt[diagram.Level(edge)]].Add(edge);
                count++;
                foreach (int child in Children(edge, children))
                {
                    numbers[child] = -1;
                }
            }
        }

        if (!nodes.MakeRoom(count + 2))
        {
            return null;
        }

        (numbers[0], numbers[1]) = (nodes.AddLeaf(Estimate.Exact(0)), nodes.AddLeaf(Estimate.Exact(1)));
        for (int index = Order.Length - 1; index >= 0; index--)
        {
            foreach (int edge in reached[index])
            {
                var own = Children(edge, children);
                foreach (ref int child in own)
                {
                    child = numbers[child];
                }

                numbers[edge] = nodes.Add(firstLevel + index, own);
            }
        }

        return Array.ConvertAll(roots, root => numbers[root]);
    }

    /// <summary>Where an edge leads for each class of its first variable.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<int> Children(int edge, int[] buffer)
    {
        int first = diagram.Level(edge), last = firstLevels[variableAt[first] + 1] - first;
        for (int @class = 0; @class < last; @class++)
        {
            (buffer[@class], edge) = diagram.Level(edge) == first + @class ? (diagram.High(edge), diagram.Low(edge)) : (edge, edge);
        }

        buffer[last] = edge;
        return buffer.AsSpan(0, last + 1);
    }

    /// <summary>The edge that leads to one child for each class of a variable.</summary>
    private int Branch(int variable, int[] children)
    {
        int edge = children[^1];
        for (int @class = children.Length - 2; @class >= 0; @class--)
        {
            edge = diagram.Node(firstLevels[variable] + @class, edge, children[@class]);
        }

        return edge;
    }

    private int EdgeOf(Gate gate)
    {
        if (!edges.TryGetValue(gate.Plain, out int edge) && !diagram.IsSpent)
        {
            edge = gate.Plain switch
            {
                { Event: PartValue value } => Branch(indexOf[value.Part], Array.ConvertAll(value.ByClass, own => (int)own)),
                { Event: { } other } => Import(ResidualOf(other)),
                { IsLogic: true } plain => Combined(plain),
                _ => 0,
            };
            if (!diagram.IsSpent)
            {
                edges[gate.Plain] = edge;
            }
        }

        return gate.IsNegated ? edge ^ 1 : edge;
    }

    private int Combined(Gate gate)
    {
        // From the last variables up, since what stands wholly above a diagram is joined to it without a walk through it.
        int[] inputs = [.. Array.ConvertAll(gate.Inputs, EdgeOf).OrderByDescending(diagram.Level)];
        if (gate.IsAnd)
        {
            return All(inputs);
        }

        // Entry k says that at least k of the inputs so far hold. Those that can no longer reach the threshold are left behind.
        int[] atLeast = new int[gate.Least + 1];
        atLeast[0] = 1;
        for (int index = 0; index < inputs.Length; index++)
        {
            for (int k = Math.Min(index + 1, gate.Least); k > 0 && k + inputs.Length - index > gate.Least; k--)
            {
                atLeast[k] = diagram.Or(diagram.And(inputs[index], atLeast[k - 1]), atLeast[k]);
            }
        }

        return atLeast[gate.Least];
    }

    /// <summary>By halves, so that one growing diagram is not walked again for each input.</summary>
    private int All(ReadOnlySpan<int> inputs) =>
        inputs.Length == 1 ? inputs[0] : diagram.And(All(inputs[..(inputs.Length / 2)]), All(inputs[(inputs.Length / 2)..]));

    private Residual ResidualOf(Formula condition)
    {
        if (residuals is null)
        {
            residuals = new();
            foreach (var part in Order.Select(variable => variable.Part).OfType<Part>())
            {
                residuals.Levels.Add(part, residuals.Levels.Count);
            }
        }

        return residuals.Of(condition);
    }

    private int Import(Residual residual)
    {
        if (residual.Node is Constant constant)
        {
            return constant.Value != 0 ? 1 : 0;
        }

        if (!imported.TryGetValue(residual, out int edge) && !diagram.IsSpent)
        {
            int variable = indexOf[residuals!.Levels.GetAt(residual.Level).Key], classes = firstLevels[variable + 1] - firstLevels[variable] + 1;
            edge = Branch(variable, [.. Enumerable.Range(0, classes).Select(own => Import(residuals.Given(residual, residual.Level, own)))]);
            if (!diagram.IsSpent)
            {
                imported[residual] = edge;
                diagram.Budget -= ResidualSteps;
            }
        }

        return edge;
    }
}
