using System.Runtime.InteropServices;
using PetriRel.Expressions;

namespace PetriRel.Simulation.Engine;

/// <summary>What a change of a node's value does to the target of an edge.</summary>
internal enum EdgeKind
{
    /// <summary>The target node moves by the factor times the change.</summary>
    Sum,

    /// <summary>The target node moves by the factor when the value passes the threshold.</summary>
    Threshold,

    /// <summary>The same for the number of conditions that block the target transition.</summary>
    Blocker,

    /// <summary>The target node's function is read again.</summary>
    Function,

    /// <summary>The target transition's rate, weight or degree must be read again.</summary>
    Intensity,

    /// <summary>The target observation must be read again.</summary>
    Observation,

    /// <summary>The transitions that wait only for this node must be looked at again.</summary>
    Waiting,
}

internal readonly record struct Edge(EdgeKind Kind, int Target, int Factor = 1, int Least = 0);

/// <summary>A node's value or, given a threshold, 1 from there on and 0 below it.</summary>
internal readonly record struct Term(int Node, int Factor, int? Least);

/// <summary>A whole number as a constant plus some terms.</summary>
internal sealed record LinearForm(int Constant, Term[] Terms)
{
    public string Key => string.Join(' ', Terms.Select(term => $"{term.Node}:{term.Factor}:{term.Least}").Prepend($"{Constant}"));

    /// <summary>The negation of a form that is 0 or 1.</summary>
    public LinearForm Not => new(1 - Constant, [.. Terms.Select(term => term with { Factor = -term.Factor })]);
}

/// <summary>
/// A net's expressions as a threshold circuit, so that a firing updates only what it changes. The first nodes are the places.
/// Each later one is a sum of terms of earlier ones, or a function of them. Equal sums are one node.
/// </summary>
internal sealed class Circuit
{
    private readonly Dictionary<string, int> sums = [];
    private readonly Dictionary<Formula, double> bounds = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<Formula, LinearForm> conditions = new(ReferenceEqualityComparer.Instance);
    private readonly double usualTokens;

    public Circuit(ReadOnlySpan<int> marking)
    {
        foreach (int tokens in marking)
        {
            NewNode(tokens, null);
        }

        usualTokens = Math.Max(1000, Values.Sum(tokens => (double)tokens));
    }

    /// <summary>Each node's value in the initial marking.</summary>
    public List<int> Values { get; } = [];

    public List<List<Edge>> Edges { get; } = [];

    public List<MarkingFunction?> Functions { get; } = [];

    /// <summary>Whether a formula is always a whole number, and small enough for a node.</summary>
    public bool IsWhole(Formula formula) => Bound(formula) < int.MaxValue;

    public int ValueOf(LinearForm form) =>
        form.Constant + form.Terms.Sum(term => term.Factor * (term.Least is { } least ? (Values[term.Node] >= least ? 1 : 0) : Values[term.Node]));

    /// <summary>A function over the nodes, in which each whole part of a formula is one node.</summary>
    public MarkingFunction Function(Formula formula) => new(OverNodes(formula));

    /// <summary>The form of a formula that <see cref="IsWhole"/>.</summary>
    public LinearForm Whole(Formula formula)
    {
        List<Term> terms = [];
        return Collected(Add(formula, 1, terms), terms);
    }

    /// <summary>1 where a formula is not 0.</summary>
    public LinearForm Condition(Formula formula) =>
        conditions.TryGetValue(formula, out var known) ? known : conditions[formula] = NewCondition(formula);

    private LinearForm NewCondition(Formula formula)
    {
        switch (formula)
        {
            case Unary { Operator: Operator.Not } not:
                return Condition(not.Operand).Not;
            case Binary { Operator: Operator.And or Operator.Or } chain:
                var parts = chain.Operands(chain.Operator).ConvertAll(Condition);
                return AtLeast(Total(parts), chain.Operator == Operator.And ? parts.Count : 1);
            case Binary { Operator: < Operator.Add } comparison:
                return new Binary(Operator.Subtract, comparison.Left, comparison.Right) is var difference && IsWhole(difference)
                    ? Compared(Whole(difference), comparison.Operator)
                    : new(0, [new(FunctionNode(comparison), 1, 1)]);
            default:
                return Condition(new Binary(Operator.NotEqual, formula, Constant.Typed(0)));
        }
    }

    /// <summary>The node that holds a form's value.</summary>
    public int Node(LinearForm form)
    {
        if (form is { Constant: 0, Terms: [{ Factor: 1, Least: null } only] })
        {
            return only.Node;
        }

        if (!sums.TryGetValue(form.Key, out int node))
        {
            sums[form.Key] = node = NewNode(ValueOf(form), null);
            Array.ForEach(form.Terms, term =>
                Edges[term.Node].Add(new(term.Least is null ? EdgeKind.Sum : EdgeKind.Threshold, node, term.Factor, term.Least ?? 0)));
        }

        return node;
    }

    private static LinearForm Total(List<LinearForm> parts) => Collected(parts.Sum(part => part.Constant), parts.SelectMany(part => part.Terms));

    private static LinearForm Collected(int constant, IEnumerable<Term> terms) => new(constant,
    [
        .. terms.GroupBy(term => (term.Node, term.Least)).Select(same => same.First() with { Factor = same.Sum(term => term.Factor) })
            .Where(term => term.Factor != 0),
    ]);

    private int NewNode(int value, MarkingFunction? function)
    {
        Values.Add(value);
        Edges.Add([]);
        Functions.Add(function);
        return Values.Count - 1;
    }

    private int FunctionNode(Formula formula)
    {
        MarkingFunction function = new(formula.Map(OverNodes));
        int node = NewNode((int)function.Evaluate(CollectionsMarshal.AsSpan(Values)), function);
        function.Places.ToList().ForEach(input => Edges[input].Add(new(EdgeKind.Function, node)));
        return node;
    }

    private Formula OverNodes(Formula formula) =>
        formula is Constant or TokenCount ? formula : IsWhole(formula) ? new TokenCount(Node(Whole(formula)), "") : formula.Map(OverNodes);

    /// <summary>The largest size of a whole formula while no place holds an unusual number of tokens; infinite for any other formula.</summary>
    private double Bound(Formula formula) => bounds.TryGetValue(formula, out double known) ? known : bounds[formula] = formula switch
    {
        Constant { Error: 0 } constant when double.IsInteger(constant.Value) => Math.Max(1, Math.Abs(constant.Value)),
        TokenCount => usualTokens,
        Unary { Operator: Operator.Not } or Binary { Operator: < Operator.Add } => 1,
        Binary { Operator: Operator.Multiply } product => Bound(product.Left) * Bound(product.Right),
        Unary or Binary { Operator: Operator.Add or Operator.Subtract } => formula.Parts.Sum(Bound),
        FunctionCall { Name: "if" } choice => choice.Arguments.Skip(1).Max(Bound),
        FunctionCall { Name: "min" or "max" or "abs" } => formula.Parts.Max(Bound),
        _ => double.PositiveInfinity,
    };

    /// <summary>Adds the terms of a multiple of a whole formula, and gives its constant.</summary>
    private int Add(Formula formula, int factor, List<Term> terms)
    {
        switch (formula)
        {
            case Constant constant:
                return factor * (int)constant.Value;
            case Unary { Operator: Operator.Negate } negated:
                return Add(negated.Operand, -factor, terms);
            case Binary { Operator: Operator.Add or Operator.Subtract } sum:
                return Add(sum.Left, factor, terms) + Add(sum.Right, sum.Operator == Operator.Add ? factor : -factor, terms);
            case Binary { Operator: Operator.Multiply, Left: Constant left } product:
                return Add(product.Right, factor * (int)left.Value, terms);
            case Binary { Operator: Operator.Multiply, Right: Constant right } product:
                return Add(product.Left, factor * (int)right.Value, terms);
            case Unary or Binary { Operator: < Operator.Add }:
                var condition = Condition(formula);
                terms.AddRange(condition.Terms.Select(term => term with { Factor = factor * term.Factor }));
                return factor * condition.Constant;
            default:
                terms.Add(new((formula as TokenCount)?.Place ?? FunctionNode(formula), factor, null));
                return 0;
        }
    }

    private LinearForm Compared(LinearForm difference, Operator comparison) => comparison switch
    {
        Operator.GreaterOrEqual => AtLeast(difference, 0),
        Operator.Greater => AtLeast(difference, 1),
        Operator.Less => AtLeast(difference, 0).Not,
        Operator.LessOrEqual => AtLeast(difference, 1).Not,
        Operator.NotEqual => Total([AtLeast(difference, 1), AtLeast(difference, 0).Not]),
        _ => Compared(difference, Operator.NotEqual).Not,
    };

    private LinearForm AtLeast(LinearForm form, int least) => (form.Terms, least - form.Constant) switch
    {
        ([], var rest) => new(rest <= 0 ? 1 : 0, []),
        ([{ Factor: -1, Least: null } only], var rest) => new(1, [only with { Least = 1 - rest }]),
        (_, var rest) => new(0, [new(Node(form with { Constant = 0 }), 1, rest)]),
    };
}
