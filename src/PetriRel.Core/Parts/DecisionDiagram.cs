using System.Runtime.CompilerServices;
using PetriRel.Expressions;
using PetriRel.Numerics;

namespace PetriRel.Parts;

/// <summary>The chance of each class of a part's states.</summary>
internal delegate Estimate[] ClassChances(Part part);

/// <summary>
/// An expression over independent parts as a multi-valued decision diagram. Its mean is a sum of products of the parts' chances, so nothing is
/// subtracted. The packages for binary diagrams have neither classes nor numbers at the leaves.
/// A module has a diagram of its own, and is one variable in the diagram around it.
/// </summary>
internal sealed class DecisionDiagram
{
    private readonly List<Module> modules;

    /// <param name="formula">An expression whose only variables are <see cref="PartValue"/>.</param>
    /// <param name="classesOf">How many classes a part has.</param>
    /// <param name="cancellation">Stops the work.</param>
    public DecisionDiagram(Formula formula, Func<Part, int> classesOf, CancellationToken cancellation)
    {
        DiagramBuilder builder = new(classesOf, cancellation);
        (Parts, Nodes, Variables, modules) = (builder.Build(formula), builder.Nodes, builder.Variables, builder.Modules);
    }

    /// <summary>The parts that the expression mentions. One that cannot change its value may have no level.</summary>
    public Part[] Parts { get; }

    public DiagramNodes Nodes { get; }

    /// <summary>By level.</summary>
    public IReadOnlyList<Variable> Variables { get; }

    public int Root => modules[^1].Roots[0];

    /// <summary>The expression's mean or, for a condition's complement, that of 1 minus it.</summary>
    public Estimate Mean(ClassChances chancesOf, bool ofComplement = false) => Evaluate(chancesOf, ofComplement).Means[Root];

    /// <summary>The chances of each level's classes, and the mean of each node.</summary>
    public (Estimate[][] Chances, Estimate[] Means) Evaluate(ClassChances chancesOf, bool ofComplement)
    {
        var (chances, means) = (new Estimate[Variables.Count][], new Estimate[Nodes.Count]);
        foreach (var module in modules)
        {
            for (int level = module.Levels.From; level < module.Levels.To; level++)
            {
                chances[level] = Variables[level].Module is { Roots: var roots } ? [means[roots[0]], means[roots[1]]] : chancesOf(Variables[level].Part!);
            }

            Nodes.FindMeans(means, module.Nodes.From, module.Nodes.To, chances, ofComplement && module.Nodes.To == Nodes.Count);
        }

        return (chances, means);
    }

    /// <summary>
    /// For a condition, the chance that it fails given each class of each part with a level, all from one pass up and one down.
    /// It is split into what passes the part's own nodes and what passes them by, so that a difference between classes keeps its digits.
    /// </summary>
    public Dictionary<Part, Conditional> Conditionals(ClassChances chancesOf)
    {
        var (chances, means) = Evaluate(chancesOf, ofComplement: true);
        var reached = new Estimate[Nodes.Count];
        Dictionary<Part, Conditional> ofParts = [];
        Stack<(Module, Conditional)> open = new([(modules[^1], new([Estimate.Exact(1)], default))]);
        while (open.TryPop(out var next) && next is var (module, whole))
        {
            foreach (var (index, own) in Conditionals(module, whole, chances, means, reached).Index())
            {
                if (Variables[module.Levels.From + index] is var variable && variable.Module is { } inner)
                {
                    open.Push((inner, own));
                }
                else
                {
                    ofParts[variable.Part!] = own;
                }
            }
        }

        return ofParts;
    }

    /// <summary>Those of one module's variables, from that of the module as a whole, which gives each of its roots a weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Conditional[] Conditionals(Module module, Conditional whole, Estimate[][] chances, Estimate[] means, Estimate[] reached)
    {
        // The weight of the edges from all above a level, by the level that they end in. The last entry is for the leaves.
        var (first, count, furthest) = (module.Levels.From, module.Levels.To - module.Levels.From, 0);
        var (ending, found) = (new Estimate[count + 1], new Conditional[count]);
        void Follow(int child, Estimate weight)
        {
            int end = Math.Min(Nodes.Level(child) - first, count);
            reached[child] += weight;
            ending[end] += weight * means[child];
            furthest = end < count ? Math.Max(furthest, end) : furthest;
        }

        for (int root = 0; root < module.Roots.Length; root++)
        {
            Follow(module.Roots[root], whole.Through[root]);
        }

        for (int index = 0, node = module.Nodes.To - 1; index < count; index++)
        {
            var (past, through) = (whole.Past + ending[count], new Estimate[chances[first + index].Length]);
            for (int end = index + 1; end <= furthest; end++)
            {
                past += ending[end];
            }

            for (; Nodes.Level(node) == first + index; node--)
            {
                var children = Nodes.Children(node);
                for (int @class = 0; @class < children.Length; @class++)
                {
                    through[@class] += reached[node] * means[children[@class]];
                    Follow(children[@class], reached[node] * chances[first + index][@class]);
                }
            }

            found[index] = new(through, past);
        }

        return found;
    }
}

/// <summary>The chance that a condition fails given a class of a variable is <paramref name="Through"/> for that class, plus <paramref name="Past"/>.</summary>
internal sealed record Conditional(Estimate[] Through, Estimate Past);
