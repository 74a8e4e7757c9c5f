using System.Linq.Expressions;
using System.Reflection;

namespace PetriRel.Expressions;

/// <summary>A bound formula as machine code.</summary>
internal delegate double CompiledFormula(ReadOnlySpan<int> marking, bool deadlock);

/// <summary>Compiles a bound formula. The result agrees with <see cref="Arithmetic.Evaluate"/> to the last bit.</summary>
internal sealed class FormulaCompiler
{
    private static readonly MethodInfo ReadTokens = typeof(FormulaCompiler).GetMethod(nameof(Tokens))!;
    private static readonly Func<double, double, double> Least = Math.Min;
    private static readonly Func<double, double, double> Most = Math.Max;

    private readonly ParameterExpression marking = Expression.Parameter(typeof(ReadOnlySpan<int>));
    private readonly ParameterExpression deadlock = Expression.Parameter(typeof(bool));

    public static CompiledFormula Compile(Formula formula)
    {
        var compiler = new FormulaCompiler();
        return Expression.Lambda<CompiledFormula>(compiler.Number(formula), compiler.marking, compiler.deadlock).Compile();
    }

    /// <summary>Expression trees cannot index a span themselves.</summary>
    public static double Tokens(ReadOnlySpan<int> marking, int place) => marking[place];

    private Expression Number(Formula formula)
    {
        var result = Translate(formula);
        return result.Type == typeof(bool) ? Expression.Condition(result, Expression.Constant(1.0), Expression.Constant(0.0)) : result;
    }

    private Expression Condition(Formula formula)
    {
        var result = Translate(formula);
        return result.Type == typeof(bool) ? result : Expression.NotEqual(result, Expression.Constant(0.0));
    }

    private Expression Translate(Formula formula) => formula switch
    {
        Constant constant => Expression.Constant(constant.Value),
        TokenCount tokens => Expression.Call(ReadTokens, marking, Expression.Constant(tokens.Place)),
        Deadlock => deadlock,
        Unary { Operator: Operator.Negate } unary => Expression.Negate(Number(unary.Operand)),
        Unary unary => Expression.Not(Condition(unary.Operand)),
        Binary { Operator: Operator.And } both => Expression.AndAlso(Condition(both.Left), Condition(both.Right)),
        Binary { Operator: Operator.Or } either => Expression.OrElse(Condition(either.Left), Condition(either.Right)),
        Binary binary => Expression.MakeBinary(NodeType(binary.Operator), Number(binary.Left), Number(binary.Right)),
        FunctionCall { Name: "if" } choice => Expression.Condition(Condition(choice.Arguments[0]), Number(choice.Arguments[1]), Number(choice.Arguments[2])),
        FunctionCall { Name: "min" or "max" } extreme =>
            extreme.Arguments.Select(Number).Aggregate((a, b) => Expression.Call((extreme.Name == "min" ? Least : Most).Method, a, b)),
        FunctionCall call => Expression.Call(Arithmetic.Functions[call.Name].Method, Number(call.Arguments[0])),
        _ => throw new InvalidOperationException($"{formula} is not bound."),
    };

    private static ExpressionType NodeType(Operator op) => op switch
    {
        Operator.Equal => ExpressionType.Equal,
        Operator.NotEqual => ExpressionType.NotEqual,
        Operator.Less => ExpressionType.LessThan,
        Operator.LessOrEqual => ExpressionType.LessThanOrEqual,
        Operator.Greater => ExpressionType.GreaterThan,
        Operator.GreaterOrEqual => ExpressionType.GreaterThanOrEqual,
        Operator.Add => ExpressionType.Add,
        Operator.Subtract => ExpressionType.Subtract,
        Operator.Multiply => ExpressionType.Multiply,
        Operator.Divide => ExpressionType.Divide,
        _ => ExpressionType.Power,
    };
}
