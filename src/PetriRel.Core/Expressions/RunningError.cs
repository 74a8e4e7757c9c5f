using PetriRel.Numerics;

namespace PetriRel.Expressions;

/// <summary>
/// Evaluates a bound formula in doubles, and carries a bound on the rounding along. The error is not finite where rounding may have tipped a decision.
/// </summary>
internal static class RunningError
{
    public static (double Value, double Error) Evaluate(Formula formula, ReadOnlySpan<int> marking, bool deadlock)
    {
        switch (formula)
        {
            case Constant constant:
                return (constant.Value, constant.Error);
            case Binary binary:
                return Apply(binary.Operator, Evaluate(binary.Left, marking, deadlock), Evaluate(binary.Right, marking, deadlock));
            case Unary unary:
                var operand = Evaluate(unary.Operand, marking, deadlock);
                return unary.Operator == Operator.Negate ? (-operand.Value, operand.Error) : Apply(Operator.Equal, operand, default);
            case FunctionCall { Name: "if" } choice:
                var condition = Evaluate(choice.Arguments[0], marking, deadlock);
                var chosen = Evaluate(choice.Arguments[condition.Value != 0 ? 1 : 2], marking, deadlock);
                return (chosen.Value, chosen.Error + Doubt(condition.Value, condition.Error));
            case FunctionCall { Name: "min" or "max" } extreme:
                var best = Evaluate(extreme.Arguments[0], marking, deadlock);
                for (int i = 1; i < extreme.Arguments.Count; i++)
                {
                    var next = Evaluate(extreme.Arguments[i], marking, deadlock);
                    best = (extreme.Name == "min" ? Math.Min(best.Value, next.Value) : Math.Max(best.Value, next.Value), Math.Max(best.Error, next.Error));
                }

                return best;
            case FunctionCall call:
                return Call(call.Name, Evaluate(call.Arguments[0], marking, deadlock));
            default:
                return (Arithmetic.Evaluate(formula, marking, deadlock), 0);
        }
    }

    /// <summary>0 if a number's sign is certain, and else infinite.</summary>
    private static double Doubt(double value, double error) => error == 0 || Math.Abs(value) > 2 * error ? 0 : double.PositiveInfinity;

    private static (double Value, double Error) Apply(Operator op, (double Value, double Error) a, (double Value, double Error) b)
    {
        double value = Arithmetic.Apply(op, a.Value, b.Value), size = Math.Abs(value);
        if (op < Operator.Add)
        {
            return (value, op < Operator.Equal ? Doubt(a.Value, a.Error) + Doubt(b.Value, b.Error) : Doubt(a.Value - b.Value, a.Error + b.Error));
        }

        double inherited = op switch
        {
            Operator.Add or Operator.Subtract => a.Error + b.Error,
            Operator.Multiply => (Math.Abs(a.Value) * b.Error) + (Math.Abs(b.Value) * a.Error) + (a.Error * b.Error),
            Operator.Divide => Doubt(b.Value, b.Error) + ((a.Error + (size * b.Error)) / (Math.Abs(b.Value) - b.Error)),
            _ => Doubt(a.Value, a.Error)
                + (size * (Estimate.RoundingUnit + (2 * (Math.Abs(b.Value * a.Error / a.Value) + Math.Abs(Math.Log(Math.Abs(a.Value)) * b.Error))))),
        };
        bool exact = op != Operator.Power && inherited == 0 && double.IsInteger(a.Value) && double.IsInteger(b.Value) && double.IsInteger(value)
            && size + Math.Abs(a.Value) < int.MaxValue;
        return (value, exact ? 0 : inherited + (Estimate.RoundingUnit * size));
    }

    private static (double Value, double Error) Call(string name, (double Value, double Error) x)
    {
        double value = Arithmetic.Functions[name](x.Value), rounding = 2 * Estimate.RoundingUnit * Math.Abs(value);
        return (value, name switch
        {
            "abs" => x.Error,
            "floor" or "ceil" => Doubt(x.Value - Math.Round(x.Value), x.Error),
            "exp" => rounding + (2 * value * x.Error),
            "log" => rounding + Doubt(x.Value, x.Error) + (2 * x.Error / x.Value),
            _ => x.Error == 0 ? rounding : rounding + Doubt(x.Value, x.Error) + (x.Error / value),
        });
    }
}
