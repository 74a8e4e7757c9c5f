using PetriRel.Expressions;
using PetriRel.Formats.Xml;
using static PetriRel.Formats.Printing.Formulas;

namespace PetriRel.Formats.Oris;

/// <summary>Translates the expressions of ORIS, in which every name is a place.</summary>
internal static class OrisExpressions
{
    public static Formula Parse(string text) => Translate(ForeignExpression.Parse(text));

    /// <summary>The assignments of a marking update. Commas separate them only where no semicolon does, and never a function's arguments.</summary>
    public static IEnumerable<string> Assignments(string update)
    {
        char[] letters = update.ToCharArray();
        for (int i = update.Contains(';', StringComparison.Ordinal) ? letters.Length : 0, depth = 0; i < letters.Length; i++)
        {
            depth += letters[i] switch { '(' => 1, ')' => -1, _ => 0 };
            letters[i] = letters[i] == ',' && depth == 0 ? ';' : letters[i];
        }

        return new string(letters).Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
    }

    private static Formula Translate(Formula formula) => formula switch
    {
        Numeral number => number.Value,
        FunctionCall call => (call.Name, call.Arguments.Select(Translate).ToArray()) switch
        {
            ("If", [_, _, _] arguments) => Call("if", arguments),
            ("min" or "max", [_, _] arguments) => Call(call.Name, arguments),
            ("abs" or "floor" or "ceil" or "sqrt" or "exp" or "log", [var number]) => Call(call.Name, number),
            ("round", [var number]) => Rounded(number),
            ("pow", [var number, var power]) => new Binary(Operator.Power, number, power),
            ("%", [var above, var below]) when call.Nodes().All(IsWhole) => Remainder(above, below),
            _ => throw ForeignExpression.Unsupported(call),
        },
        _ => formula.Map(Translate),
    };

    // Of other numbers ORIS takes the IEEE remainder, which may be negative.
    private static bool IsWhole(Formula node) =>
        node is Symbol or Numeral { IsWhole: true } or FunctionCall { Name: "%" }
            or Binary { Operator: Operator.Add or Operator.Subtract or Operator.Multiply };
}
