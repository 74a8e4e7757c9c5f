using PetriRel.Expressions;

namespace PetriRel.Parts;

/// <summary>Finds the gates in a condition over parts: its logic, and its comparisons of a count of conditions with a number.</summary>
internal sealed class GateReader
{
    private readonly GateTable table;
    private readonly HashSet<Formula> shared = new(ReferenceEqualityComparer.Instance);

    private GateReader(GateTable table) => this.table = table;

    public static Gate Read(Formula condition, GateTable table)
    {
        GateReader reader = new(table);
        HashSet<Formula> seen = new(ReferenceEqualityComparer.Instance);
        reader.shared.UnionWith(condition.Nodes().SelectMany(node => node.Parts).Where(part => !seen.Add(part)));
        return Formula.Once<Gate>(reader.Read)(condition);
    }

    private static bool IsZeroOrOne(Formula formula) => formula.IsCondition || formula is Constant { Value: 0 or 1 }
        || (formula is PartValue value && Array.TrueForAll(value.ByClass, own => own is 0 or 1));

    private Gate Read(Formula formula, Func<Formula, Gate> inner)
    {
        switch (formula)
        {
            case Constant constant:
                return constant.Value != 0 ? table.True : table.False;
            case Unary { Operator: Operator.Not } not:
                return inner(not.Operand).Not;
            case Binary { Operator: Operator.And or Operator.Or } chain:
                return chain.Operator == Operator.And ? table.And(Operands(chain).Select(inner)) : table.Or(Operands(chain).Select(inner));
            case Binary { Operator: < Operator.Add } comparison
                when comparison.Left.Operands(Operator.Add) is var terms && terms.TrueForAll(IsZeroOrOne)
                    && (comparison.Right is Constant || (IsZeroOrOne(comparison.Right) && terms.Count == 1)):
                Gate[] counted = [.. terms.Select(inner)];
                Gate With(Constant right) =>
                    Counted(counted, number => Arithmetic.Evaluate(new Binary(comparison.Operator, new Constant(number), right), [], false) != 0);
                return comparison.Right is Constant limit ? With(new(limit.Value))
                    : table.Or([table.And([inner(comparison.Right), With(new(1))]), table.And([inner(comparison.Right).Not, With(new(0))])]);
            default:
                return table.Event(formula);
        }
    }

    /// <summary>The operands of a chain of one operator. A link that others use too stays a gate of its own.</summary>
    private IEnumerable<Formula> Operands(Binary chain)
    {
        for (Stack<Formula> waiting = new([chain.Right, chain.Left]); waiting.TryPop(out var node);)
        {
            if (node is Binary link && link.Operator == chain.Operator && !shared.Contains(link))
            {
                waiting.Push(link.Right);
                waiting.Push(link.Left);
            }
            else
            {
                yield return node;
            }
        }
    }

    /// <summary>The condition that the number of some conditions that hold passes a test.</summary>
    private Gate Counted(Gate[] conditions, Func<int, bool> passes)
    {
        List<Gate> ranges = [];
        for (int from = 0, to; from <= conditions.Length; from = to + 1)
        {
            to = from;
            while (to <= conditions.Length && passes(to))
            {
                to++;
            }

            ranges.Add(to == from ? table.False : table.And([table.AtLeast(from, conditions), table.AtLeast(to, conditions).Not]));
        }

        return table.Or(ranges);
    }
}
