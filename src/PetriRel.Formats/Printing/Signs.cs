using PetriRel.Expressions;

namespace PetriRel.Formats.Printing;

/// <summary>What can be told of a formula's sign without exploring the net. False means that it is not known.</summary>
/// <param name="parameter">A parameter's value; null for any other name, which is then a place.</param>
/// <param name="isMarked">Whether a place is sure to hold a token.</param>
internal sealed class Signs(Func<string, double?> parameter, Func<string, bool> isMarked)
{
    public bool IsPositive(Formula formula) => Sign(formula) > 0;

    /// <summary>The value of a formula that does not read the marking.</summary>
    public double? Value(Formula formula)
    {
        Formula Bound(Formula part) => part is Symbol name && parameter(name.Name) is { } value ? new Constant(value) : part.Map(Bound);
        return !IsLong(formula) && Bound(formula) is var bound && !bound.Nodes().Any(node => node is Symbol or TokenCount || IsWrongCall(node))
            ? Arithmetic.Evaluate(bound, [], false)
            : null;
    }

    private static bool IsLong(Formula formula) => formula.Nodes().Skip(Formulas.MaxNodes).Any();

    private static bool IsWrongCall(Formula node) =>
        node is FunctionCall call && call.Arguments.Count != 1 && (call.Name, call.Arguments.Count) is not (("min" or "max", > 1) or ("if", 3));

    // 1 is above 0, 0 is not below it, and -1 is anything.
    private int Sign(Formula formula) => formula switch
    {
        _ when IsLong(formula) => -1,
        _ when Value(formula) is { } value => value > 0 ? 1 : value == 0 ? 0 : -1,
        Symbol place => isMarked(place.Name) ? 1 : 0,
        TokenCount place => isMarked(place.Name) ? 1 : 0,
        Binary { Operator: Operator.Add } sum => (Sign(sum.Left), Sign(sum.Right)) is ( >= 0 and var left, >= 0 and var right) ? Math.Max(left, right) : -1,
        Binary { Operator: Operator.Multiply or Operator.Divide } or FunctionCall { Name: "min" or "ceil" or "sqrt" } => formula.Parts.Min(Sign),
        Binary { Operator: Operator.Power } power => Sign(power.Left),
        FunctionCall { Name: "max" } => formula.Parts.Max(Sign),
        FunctionCall { Name: "if", Arguments: [_, var yes, var no] } => Math.Min(Sign(yes), Sign(no)),
        _ => -1,
    };
}
