using PetriRel.Expressions;
using PetriRel.Formats.Xml;
using static PetriRel.Formats.Printing.Formulas;

namespace PetriRel.Formats.GreatSpn;

/// <summary>Translates GreatSPN's expressions. Its language is typed: where a whole number is due, a division drops its remainder.</summary>
/// <param name="realNames">The constants and templates of the type REAL.</param>
internal sealed class GreatSpnExpressions(HashSet<string> realNames)
{
    /// <summary>Every parameter that a translated expression has named.</summary>
    public HashSet<string> Used { get; } = [];

    public static Formula Middle(Formula least, Formula most) => Over(new Binary(Operator.Add, least, most), new Constant(2));

    public Formula Real(string text) => Translate(ForeignExpression.Parse(text), whole: false);

    public Formula Whole(string text) => Translate(ForeignExpression.Parse(text), whole: true);

    /// <summary>A general transition gives the density of its delay.</summary>
    public Formula Delay(string text) =>
        ForeignExpression.Parse(text) is FunctionCall call && Distribution(call.Name, [.. call.Arguments.Select(part => Translate(part, false))]) is { } known
            ? known
            : throw new FormatException("Of general delays, only I[d], Uniform[a, b], Triangular[a, b] and Erlang[rate, k] have a counterpart in PetriRel.");

    private static FunctionCall? Distribution(string name, Formula[] arguments) => (name, arguments) switch
    {
        ("I" or "DiracDelta", [var delay]) => Call("det", delay),
        ("Uniform", [var least, var most]) => Call("uniform", least, most),
        ("Triangular", [var least, var most]) => Call("triangular", least, Middle(least, most), most),
        ("Erlang", [var rate, var stages]) => Call("erlang", stages, rate),
        _ => null,
    };

    private static Formula Function(FunctionCall source, Formula[] arguments, bool whole) => (source.Name, arguments) switch
    {
        ("Abs" or "Ceil" or "Floor" or "Exp" or "Sqrt" or "Log", [_]) or ("Min" or "Max", [_, _]) or ("If", [_, _, _]) =>
            Call(source.Name.ToLowerInvariant(), arguments),
        ("Round", [var number]) => Rounded(number),
        ("Pow", [var number, var power]) => new Binary(Operator.Power, number, power),
        ("Fract", [var above, var below]) => whole ? Quotient(above, below) : new Binary(Operator.Divide, above, below),
        ("Mod", [var above, var below]) => Remainder(above, below),
        _ => throw ForeignExpression.Unsupported(source),
    };

    private Formula Translate(Formula formula, bool whole)
    {
        switch (formula)
        {
            case Numeral number:
                return number.Value;
            case Symbol parameter:
                Used.Add(parameter.Name);
                return parameter;
            case FunctionCall { Name: "#", Arguments: [Symbol place] }:
                return new TokenCount(0, place.Name);
            case FunctionCall call:
                bool keepsType = call.Name is not ("Ceil" or "Floor" or "Round");
                return Function(call, [.. call.Arguments.Select(argument => Translate(argument, whole && keepsType))], whole);
            case Binary { Operator: Operator.Divide } division when whole:
                return Quotient(Translate(division.Left, whole), Translate(division.Right, whole));
            case Binary { Operator: >= Operator.Equal and <= Operator.GreaterOrEqual } comparison:
                bool bothWhole = IsWhole(comparison.Left) && IsWhole(comparison.Right);
                return comparison.Map(side => Translate(side, bothWhole));
            default:
                return formula.Map(part => Translate(part, whole));
        }
    }

    private bool IsWhole(Formula formula) => formula switch
    {
        Numeral number => number.IsWhole,
        Symbol parameter => !realNames.Contains(parameter.Name),
        FunctionCall { Name: "#" or "Ceil" or "Floor" or "Round" } => true,
        FunctionCall { Name: "Exp" or "Sqrt" or "Log" } => false,
        FunctionCall { Name: "If" } choice => choice.Arguments.Skip(1).All(IsWhole),
        _ => formula.Parts.All(IsWhole),
    };
}
