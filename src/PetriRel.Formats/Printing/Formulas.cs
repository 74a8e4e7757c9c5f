using PetriRel.Expressions;

namespace PetriRel.Formats.Printing;

/// <summary>Builds the formulas that a translation needs, without terms that change nothing.</summary>
internal static class Formulas
{
    /// <summary>The most terms that a translated formula may grow to.</summary>
    public const int MaxNodes = 4000;

    public static Constant Zero { get; } = new(0);

    public static Constant One { get; } = new(1);

    public static Formula Plus(Formula a, Formula b) => (a, b) switch
    {
        (Constant { Value: 0 }, _) => b,
        (_, Constant { Value: 0 }) => a,
        (Constant x, Constant y) => new Constant(x.Value + y.Value),
        _ => new Binary(Operator.Add, a, b),
    };

    public static Formula Minus(Formula a, Formula b) => b is Constant { Value: 0 } ? a : new Binary(Operator.Subtract, a, b);

    public static Formula Times(Formula a, Formula b) => a is Constant { Value: 1 } ? b : b is Constant { Value: 1 } ? a : new Binary(Operator.Multiply, a, b);

    public static Formula Over(Formula a, Formula b) => b is Constant { Value: 1 } ? a : new Binary(Operator.Divide, a, b);

    public static Formula And(Formula? a, Formula b) => a is null or Truth { Value: true } ? b : new Binary(Operator.And, a, b);

    public static Formula AboveZero(Formula a) => new Binary(Operator.Greater, a, Zero);

    public static FunctionCall Call(string name, params Formula[] arguments) => new(name, arguments);

    public static Formula Rounded(Formula a) => Call("floor", new Binary(Operator.Add, a, new Constant(0.5)));

    /// <summary>Division as Java does it for whole numbers: towards 0.</summary>
    public static Formula Quotient(Formula a, Formula b)
    {
        var exact = new Binary(Operator.Divide, a, b);
        bool mayBeNegative = exact.Nodes().Take(MaxNodes).Any(node => node is Unary or Binary { Operator: Operator.Subtract });
        return mayBeNegative ? Call("if", new Binary(Operator.Less, exact, Zero), Call("ceil", exact), Call("floor", exact)) : Call("floor", exact);
    }

    public static Formula Remainder(Formula a, Formula b) => Minus(a, Times(b, Quotient(a, b)));

    /// <summary>Whether the formula is true or false, in a language that tells those from numbers.</summary>
    public static bool IsCondition(Formula formula) => formula is Truth or Unary { Operator: Operator.Not } or Binary { Operator: <= Operator.GreaterOrEqual };
}
