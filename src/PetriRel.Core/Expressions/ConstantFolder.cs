using PetriRel.Numerics;

namespace PetriRel.Expressions;

/// <summary>Works out the parts of a formula that no marking can change: exactly where it can, and else with an error.</summary>
internal static class ConstantFolder
{
    /// <summary>Folds one node whose parts are bound and folded.</summary>
    public static Formula Fold(Formula node)
    {
        if (node is FunctionCall { Name: "if", Arguments: [Constant condition, var then, var otherwise] })
        {
            return condition.Value != 0 ? then : otherwise;
        }

        if (!node.Parts.All(part => part is Constant))
        {
            return node;
        }

        if (Exactly(node) is { } exact)
        {
            return Constant.Rounded(exact);
        }

        double value = Arithmetic.Evaluate(node, [], false);
        return node switch
        {
            Unary { Operator: Operator.Not } or Binary { Operator: < Operator.Add } or FunctionCall { Name: "floor" or "ceil" } => Constant.Typed(value),
            FunctionCall { Name: "min" or "max" or "abs" } when node.Parts.FirstOrDefault(part => ((Constant)part).Value == value) is { } same => same,
            FunctionCall { Name: "abs", Arguments: [Constant { Exact: { } negative }] } => Constant.Rounded(negative.Negated()),
            _ => new Constant(
                value)
            {
                Error = (2 * Estimate.RoundingUnit * Math.Abs(value)) + node.Parts.Sum(part => Sensitivity(node, (Constant)part, value)),
            },
        };
    }

    private static Fraction? Exactly(Formula node) => node switch
    {
        Unary { Operator: Operator.Negate, Operand: Constant { Exact: { } operand } } => operand.Negated(),
        Binary { Left: Constant { Exact: { } left }, Right: Constant { Exact: { } right } } binary => Fraction.Apply(binary.Operator, left, right),
        _ => null,
    };

    /// <summary>How far the value moves when one part moves by its error, which is doubled so that rounding cannot swallow it.</summary>
    private static double Sensitivity(Formula node, Constant part, double value)
    {
        double Moved(double shift)
        {
            double moved = Arithmetic.Evaluate(node.Map(other => ReferenceEquals(other, part) ? new Constant(part.Value + shift) : other), [], false);
            return double.IsFinite(moved) ? Math.Abs(moved - value) : 0;
        }

        return part.Error > 0 ? Math.Max(Moved(2 * part.Error), Moved(-2 * part.Error)) : 0;
    }
}
