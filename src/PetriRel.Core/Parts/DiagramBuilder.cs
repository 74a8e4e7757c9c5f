using PetriRel.Expressions;
using PetriRel.Numerics;
using PetriRel.Numerics.Planning;

namespace PetriRel.Parts;

/// <summary>What one level of a diagram asks for: the class of a part, or whether an inner module is false or true.</summary>
internal sealed record Variable(Part? Part, Module? Module);

/// <summary>A piece of a diagram with levels and nodes of its own. Each range has its first, and the one after its last.</summary>
/// <param name="Levels">Its variables.</param>
/// <param name="Nodes">Its leaves, and then its other nodes by falling level.</param>
/// <param name="Roots">For an inner module, the nodes of its being false and of its being true. For the outermost, that of the expression.</param>
internal sealed record Module((int From, int To) Levels, (int From, int To) Nodes, int[] Roots);

/// <summary>Makes the decision diagram of an expression. A condition is simplified and split into modules, each of which gets its own order.</summary>
internal sealed class DiagramBuilder(Func<Part, int> classesOf, CancellationToken cancellation)
{
    // In steps of Apply, of which a million take about a tenth of a second.
    private const int FirstBudget = Policy.MostDiagramNodes, LastBudget = 8 * FirstBudget;

    // The first order is nearly always good, so it gets this many times the steps of each other one.
    private const int Lead = 4;

    private static readonly Func<Gate, Func<Gate, bool>, Gate[]>[] Orders = [VariableOrder.ByOverlap, VariableOrder.ByForce, VariableOrder.AsWritten];

    private readonly Dictionary<Gate, Module> built = [];

    public DiagramNodes Nodes { get; } = new();

    /// <summary>By level.</summary>
    public List<Variable> Variables { get; } = [];

    /// <summary>Each after those inside it.</summary>
    public List<Module> Modules { get; } = [];

    /// <summary>Builds the diagram, and gives the parts that the expression mentions.</summary>
    public Part[] Build(Formula formula) => formula.IsCondition ? FromCondition(formula) : FromResiduals(formula);

    private Part[] FromCondition(Formula condition)
    {
        GateTable table = new();
        var top = Simplification.Of(GateReader.Read(condition, table), table, cancellation);
        GateGraph graph = new(top, table);

        // An event of one part needs no diagram of its own.
        bool IsInner(Gate gate) => gate != top.Plain && gate.Inputs.Length > 1 && graph.IsModule(gate);
        bool IsVariable(Gate gate) => gate.Part is not null || IsInner(gate);
        graph.Gates.FindAll(IsInner).ForEach(gate => built[gate] = Race(gate, IsVariable, [false, true]));
        Race(top.Plain, IsVariable, [!top.IsNegated]);
        return table.Parts;
    }

    /// <summary>No one order suits every tree, so they take turns within a budget that doubles. It counts steps, so the same order always wins.</summary>
    private Module Race(Gate top, Func<Gate, bool> isVariable, bool[] values)
    {
        int? ConstantOf(Gate inner) => built[inner].Roots[1] is var root && Nodes.Level(root) == DiagramNodes.Leaf ? (int)Nodes.Value(root).Value : null;
        var (runners, firstNode) = (new ModuleDiagram?[Orders.Length], Nodes.Count);
        List<Gate[]> tried = [];
        for (int round = FirstBudget; round <= Lead * LastBudget; round *= 2)
        {
            for (int index = 0; index < Orders.Length; index++)
            {
                if (index == tried.Count)
                {
                    var order = Orders[index](top, isVariable);
                    runners[index] = tried.Exists(earlier => earlier.SequenceEqual(order)) ? null : new(top, order, classesOf, ConstantOf, cancellation);
                    tried.Add(order);
                }

                if (runners[index] is not { } runner)
                {
                    continue;
                }

                int budget = index == 0 ? round : round / Lead;
                bool isDone = runner.Build(budget);
                if (isDone && runner.CopyTo(Nodes, Variables.Count, values) is { } roots)
                {
                    return Add([.. runner.Order.Select(own => new Variable(own.Part, built.GetValueOrDefault(own)))], firstNode, roots);
                }

                runners[index] = isDone || budget >= LastBudget ? null : runner;
            }
        }

        throw DiagramNodes.TooLarge();
    }

    private Part[] FromResiduals(Formula formula)
    {
        var residuals = new Residuals();
        List<Residual> found = [residuals.Of(formula)];
        Part[] parts = [.. residuals.Levels.Keys];
        Dictionary<Residual, Residual[]> children = new() { [found[0]] = [] };
        for (int index = 0; index < found.Count; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            var own = found.Count <= Policy.MostDiagramNodes ? found[index] : throw DiagramNodes.TooLarge();
            children[own] = own.Node is Constant ? []
                : [.. Enumerable.Range(0, classesOf(parts[own.Level])).Select(@class => residuals.Given(own, own.Level, @class))];
            found.AddRange(children[own].Where(child => children.TryAdd(child, [])));
        }

        Dictionary<Residual, int> numbers = [];
        foreach (var own in found.OrderByDescending(own => own.Level))
        {
            numbers[own] = own.Node is Constant constant
                ? Nodes.AddLeaf(double.IsFinite(constant.Value) ? new(constant.Value, constant.Error, ErrorKind.Bound) : Estimate.Unknown)
                : Nodes.Add(own.Level, Array.ConvertAll(children[own], child => numbers[child]));
        }

        Add(Array.ConvertAll(parts, part => new Variable(part, null)), 0, [numbers[found[0]]]);
        return parts;
    }

    private Module Add(Variable[] variables, int firstNode, int[] roots)
    {
        Modules.Add(new((Variables.Count, Variables.Count + variables.Length), (firstNode, Nodes.Count), roots));
        Variables.AddRange(variables);
        return Modules[^1];
    }
}
