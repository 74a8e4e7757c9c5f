using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PetriRel.Expressions;
using PetriRel.Numerics.Planning;

namespace PetriRel.Parts;

/// <summary>
/// Builds the reduced ordered decision diagram of a condition from the bottom up, by Bryant's Apply. With two classes for each part it is a BDD.
/// An edge is twice a node's number, plus 1 for its complement (Brace, Rudell and Bryant). Edge 0 is false and edge 1 true.
/// </summary>
internal sealed class BooleanDiagram
{
    private const int FirstBudget = 500_000;

    /// <summary>The operands of a gate are taken as they stand, the largest first, or the smallest first.</summary>
    private static readonly int[] Signs = [0, -1, 1];

    // A node is its level followed by its children, in one array, and its number is where it starts. The table of them is open-addressed.
    private int[] pool = new int[1 << 10], unique = new int[1 << 10];

    // The latest conjunctions. One that has been pushed out is only computed again.
    private (int A, int B, int Result)[] known = new (int, int, int)[1 << 10];
    private int used = 1, count;
    private readonly Dictionary<Residual, int> imported = [];
    private readonly Residuals residuals = new();
    private readonly int[] classes;
    private readonly int budget;
    private readonly CancellationToken cancellation;

    private BooleanDiagram(Formula condition, Part[] order, Func<Part, int> classesOf, int budget, CancellationToken cancellation)
    {
        (Parts, classes, this.budget, this.cancellation) = (order, Array.ConvertAll(order, part => classesOf(part)), budget, cancellation);
        Array.ForEach(order, part => residuals.Levels.Add(part, residuals.Levels.Count));
        Root = Formula.Once<int>(Build)(condition);
    }

    public Part[] Parts { get; }

    public int Root { get; }

    private bool IsFull => count > budget;

    /// <summary>No one order of the variables suits every tree, so three depth-first orders race within a budget that grows.</summary>
    public static BooleanDiagram Of(Formula condition, Func<Part, int> classesOf, CancellationToken cancellation)
    {
        var weightOf = Formula.Once<double>((node, inner) => node is PartValue ? 1 : node.Parts.Sum(inner));
        List<Part[]> orders = [];
        for (int budget = FirstBudget; budget <= 8 * Policy.MostDiagramNodes; budget *= 4)
        {
            foreach (var (index, sign) in Signs.Index())
            {
                orders.AddRange(index == orders.Count ? [Order(condition, operand => sign * weightOf(operand))] : []);
                if (!orders.Take(index).Any(earlier => earlier.SequenceEqual(orders[index]))
                    && new BooleanDiagram(condition, orders[index], classesOf, budget, cancellation) is { IsFull: false } found)
                {
                    return found;
                }
            }
        }

        throw new OutOfReachException("The decision diagram that joins the parts is too large.");
    }

    public int Level(int edge) => edge < 2 ? int.MaxValue : pool[edge >> 1];

    public int[] Children(int edge) => Array.ConvertAll(pool.AsSpan((edge >> 1) + 1, classes[Level(edge)]).ToArray(), child => child ^ (edge & 1));

    private static int Mixed(int hash, int item) => (int)(((ulong)(uint)hash + ((ulong)(uint)item << 32)) * 0x9E3779B97F4A7C15 >> 33);

    private static Part[] Order(Formula condition, Func<Formula, double> rank)
    {
        List<Part> order = [];
        Formula.Once<bool>((node, inner) =>
        {
            order.AddRange(node is PartValue value ? [value.Part] : []);
            return (node is Binary { Operator: Operator.And or Operator.Or or Operator.Add } chain ? node.Operands(chain.Operator) : node.Parts)
                .OrderBy(rank).All(inner);
        })(condition);
        return [.. order.Distinct()];
    }

    private static bool IsZeroOrOne(Formula formula) => formula.IsCondition || formula is Constant { Value: 0 or 1 }
        || (formula is PartValue value && Array.TrueForAll(value.ByClass, own => own is 0 or 1));

    private int Build(Formula formula, Func<Formula, int> inner)
    {
        cancellation.ThrowIfCancellationRequested();
        switch (formula)
        {
            case Unary { Operator: Operator.Not } not:
                return inner(not.Operand) ^ 1;
            case Binary { Operator: Operator.And or Operator.Or } both:
                return both.Operator == Operator.And ? And(inner(both.Left), inner(both.Right)) : And(inner(both.Left) ^ 1, inner(both.Right) ^ 1) ^ 1;
            case Binary { Operator: < Operator.Add } comparison
                when new Binary(Operator.Add, comparison.Left, comparison.Right).Operands(Operator.Add) is var terms
                    && terms.Exists(term => term.IsCondition) && terms.SkipLast(1).All(IsZeroOrOne)
                    && (terms[^1] is Constant || (IsZeroOrOne(terms[^1]) && terms.Count == 2))
                    && comparison.Right is not Binary { Operator: Operator.Add }:
                int[] counted = [.. terms.SkipLast(1).Select(inner)];
                int With(double right) =>
                    Counted(counted, number => Arithmetic.Evaluate(new Binary(comparison.Operator, new Constant(number), new Constant(right)), [], false) != 0);
                return terms[^1] is Constant limit ? With(limit.Value) : Choose(inner(terms[^1]), With(1), With(0));
            default:
                return Import(residuals.Of(formula));
        }
    }

    /// <summary>The condition that the number of some conditions that hold passes a test.</summary>
    private int Counted(int[] conditions, Func<int, bool> passes)
    {
        // From the last condition back, the outcome for each count of the earlier ones.
        int[] outcomes = [.. Enumerable.Range(0, conditions.Length + 1).Select(number => passes(number) ? 1 : 0)];
        for (int index = conditions.Length - 1; index >= 0; index--)
        {
            outcomes = [.. Enumerable.Range(0, index + 1).Select(number => Choose(conditions[index], outcomes[number + 1], outcomes[number]))];
        }

        return outcomes[0];
    }

    private int Choose(int condition, int then, int otherwise) =>
        then == otherwise ? then : And(And(condition, then) ^ 1, And(condition ^ 1, otherwise) ^ 1) ^ 1;

    private int Import(Residual residual) => IsFull ? 0
        : residual.Node is Constant constant ? (constant.Value != 0 ? 1 : 0)
        : imported.TryGetValue(residual, out int edge) ? edge
        : imported[residual] = Node(
            residual.Level, [.. Enumerable.Range(0, classes[residual.Level]).Select(own => Import(residuals.Given(residual, residual.Level, own)))]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int And(int a, int b)
    {
        (a, b) = a < b ? (a, b) : (b, a);
        if (a < 2 || (a ^ b) < 2 || IsFull)
        {
            return a == 1 || a == b ? b : 0;
        }

        if (known[Mixed(a, b) & (known.Length - 1)] is var earlier && earlier.A == a && earlier.B == b)
        {
            return earlier.Result;
        }

        int level = Math.Min(pool[a >> 1], pool[b >> 1]);
        Span<int> children = classes[level] <= 8 ? stackalloc int[8] : new int[classes[level]];
        for (int own = 0; own < classes[level]; own++)
        {
            children[own] = And(
                pool[a >> 1] == level ? pool[(a >> 1) + 1 + own] ^ (a & 1) : a, pool[b >> 1] == level ? pool[(b >> 1) + 1 + own] ^ (b & 1) : b);
        }

        int result = Node(level, children[..classes[level]]);
        known[Mixed(a, b) & (known.Length - 1)] = (a, b, result);
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Node(int level, Span<int> children)
    {
        if (!children.ContainsAnyExcept(children[0]))
        {
            return children[0];
        }

        // The first child is never a complement, which keeps the form unique.
        int flip = children[0] & 1;
        foreach (ref int child in children)
        {
            child ^= flip;
        }

        int slot = Slot(level, children), node = unique[slot];
        if (node == 0)
        {
            Array.Resize(ref pool, used + 1 + children.Length > pool.Length ? (2 * pool.Length) + children.Length : pool.Length);
            (node, unique[slot], pool[used]) = (used, used, level);
            children.CopyTo(pool.AsSpan(used + 1));
            used += 1 + children.Length;
            if (2 * ++count > unique.Length)
            {
                Grow();
            }
        }

        return (2 * node) + flip;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Slot(int level, ReadOnlySpan<int> children)
    {
        int slot = level;
        foreach (int child in children)
        {
            slot = Mixed(slot, child);
        }

        for (slot &= unique.Length - 1; unique[slot] is > 0 and var node; slot = (slot + 1) & (unique.Length - 1))
        {
            if (pool[node] == level && pool.AsSpan(node + 1, children.Length).SequenceEqual(children))
            {
                break;
            }
        }

        return slot;
    }

    private void Grow()
    {
        cancellation.ThrowIfCancellationRequested();
        (unique, known) = (new int[4 * unique.Length], new (int, int, int)[2 * unique.Length]);
        for (int node = 1; node < used; node += 1 + classes[pool[node]])
        {
            unique[Slot(pool[node], pool.AsSpan(node + 1, classes[pool[node]]))] = node;
        }
    }
}
