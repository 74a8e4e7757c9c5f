namespace PetriRel.Expressions;

/// <summary>What the operators and functions mean. Folding, interpreting and compiling all come here.</summary>
internal static class Arithmetic
{
    /// <summary>The functions of one argument.</summary>
    public static IReadOnlyDictionary<string, Func<double, double>> Functions { get; } = new Dictionary<string, Func<double, double>>
    {
        ["floor"] = Math.Floor,
        ["ceil"] = Math.Ceiling,
        ["abs"] = Math.Abs,
        ["sqrt"] = Math.Sqrt,
        ["exp"] = Math.Exp,
        ["log"] = Math.Log,
    };

    public static IEnumerable<string> FunctionNames => Functions.Keys.Concat(["if", "min", "max"]);

    /// <summary>Evaluates a bound formula by walking it.</summary>
    public static double Evaluate(Formula formula, ReadOnlySpan<int> marking, bool deadlock)
    {
        switch (formula)
        {
            case Constant constant:
                return constant.Value;
            case TokenCount tokens:
                return marking[tokens.Place];
            case Binary binary:
                return Apply(binary.Operator, Evaluate(binary.Left, marking, deadlock), Evaluate(binary.Right, marking, deadlock));
            case Unary unary:
                double operand = Evaluate(unary.Operand, marking, deadlock);
                return unary.Operator == Operator.Negate ? -operand : Count(operand == 0);
            case FunctionCall { Name: "if" } choice:
                return Evaluate(choice.Arguments[Evaluate(choice.Arguments[0], marking, deadlock) != 0 ? 1 : 2], marking, deadlock);
            case FunctionCall { Name: "min" or "max" } extreme:
                double best = Evaluate(extreme.Arguments[0], marking, deadlock);
                for (int i = 1; i < extreme.Arguments.Count; i++)
                {
                    double next = Evaluate(extreme.Arguments[i], marking, deadlock);
                    best = extreme.Name == "min" ? Math.Min(best, next) : Math.Max(best, next);
                }

                return best;
            case FunctionCall call:
                return Functions[call.Name](Evaluate(call.Arguments[0], marking, deadlock));
            case Deadlock:
                return Count(deadlock);
            default:
                throw new InvalidOperationException($"{formula} is not bound.");
        }
    }

    public static double Apply(Operator op, double a, double b) => op switch
    {
        Operator.Or => Count(a != 0 || b != 0),
        Operator.And => Count(a != 0 && b != 0),
        Operator.Equal => Count(a == b),
        Operator.NotEqual => Count(a != b),
        Operator.Less => Count(a < b),
        Operator.LessOrEqual => Count(a <= b),
        Operator.Greater => Count(a > b),
        Operator.GreaterOrEqual => Count(a >= b),
        Operator.Add => a + b,
        Operator.Subtract => a - b,
        Operator.Multiply => a * b,
        Operator.Divide => a / b,
        _ => Math.Pow(a, b),
    };

    private static double Count(bool holds) => holds ? 1 : 0;
}
