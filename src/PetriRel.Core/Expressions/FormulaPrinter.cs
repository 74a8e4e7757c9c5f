using System.Globalization;

namespace PetriRel.Expressions;

/// <summary>Writes a tree as text, with only the brackets that it needs.</summary>
internal static class FormulaPrinter
{
    private const int SignLevel = 7;
    private const int AtomLevel = 9;

    public static string Print(Formula formula) => formula switch
    {
        Constant constant => constant.Value.ToString("R", CultureInfo.InvariantCulture),
        Truth truth => truth.Value ? "true" : "false",
        Symbol symbol => Quote(symbol.Name),
        TokenCount tokens => Quote(tokens.Name),
        Deadlock => "deadlock",
        Member member => $"{member.Owner}.{Quote(member.Name)}",
        Indexed copy => $"{copy.Owner}[{copy.Index}]",
        Unary unary => Sign(unary.Operator) + Print(unary.Operand, SignLevel),
        Binary { Operator: Operator.Power } power => $"{Print(power.Left, AtomLevel)}^{Print(power.Right, SignLevel)}",
        Binary binary =>
            $"{Print(binary.Left, Level(binary) + (IsOrdering(binary.Operator) ? 1 : 0))} {Sign(binary.Operator)} {Print(binary.Right, Level(binary) + 1)}",
        FunctionCall call => $"{call.Name}({string.Join(", ", call.Arguments)})",
        NamedArgument named => $"{named.Name}: {named.Value}",
        _ => $"[{string.Join(", ", formula.Parts)}]",
    };

    /// <summary>A name as an expression holds it: in single quotes unless it is an identifier.</summary>
    public static string Quote(string name) =>
        FormulaParser.IsIdentifier(name) && name is not ("true" or "false") ? name : $"'{name.Replace("'", "''", StringComparison.Ordinal)}'";

    public static string Sign(Operator op) => op switch
    {
        Operator.Or => "||",
        Operator.And => "&&",
        Operator.Equal => "==",
        Operator.NotEqual => "!=",
        Operator.Less => "<",
        Operator.LessOrEqual => "<=",
        Operator.Greater => ">",
        Operator.GreaterOrEqual => ">=",
        Operator.Add => "+",
        Operator.Subtract or Operator.Negate => "-",
        Operator.Multiply => "*",
        Operator.Divide => "/",
        Operator.Power => "^",
        _ => "!",
    };

    private static bool IsOrdering(Operator op) => op is >= Operator.Less and <= Operator.GreaterOrEqual;

    private static string Print(Formula formula, int leastLevel) => Level(formula) < leastLevel ? $"({Print(formula)})" : Print(formula);

    private static int Level(Formula formula) => formula switch
    {
        Binary { Operator: Operator.Or } => 1,
        Binary { Operator: Operator.And } => 2,
        Binary { Operator: Operator.Equal or Operator.NotEqual } => 3,
        Binary binary when IsOrdering(binary.Operator) => 4,
        Binary { Operator: Operator.Add or Operator.Subtract } => 5,
        Binary { Operator: Operator.Multiply or Operator.Divide } => 6,
        Unary or Constant { Value: < 0 } => SignLevel,
        Binary => 8,
        _ => AtomLevel,
    };
}
