using System.Globalization;
using System.Text.RegularExpressions;
using PetriRel.Expressions;
using PetriRel.Formats.Printing;

namespace PetriRel.Formats.Xml;

/// <summary>A number as another tool's file spells it, since GreatSPN tells 2 from 2.0.</summary>
internal sealed record Numeral(string Text) : Formula
{
    public bool IsWhole => Text.All(char.IsAsciiDigit);

    public Constant Value => double.Parse(Text, CultureInfo.InvariantCulture) is var number && double.IsFinite(number)
        ? new(number)
        : throw new FormatException($"The number {Text} is too large.");
}

/// <summary>
/// Parses the expressions of PIPE, GreatSPN and ORIS into a tree that each reader then translates. They agree with each other and differ from ours:
/// <c>!</c> binds more loosely than a comparison, and <c>^</c> groups from the left. <c>#P</c> becomes a call of <c>#</c>, and <c>a % b</c> one of <c>%</c>.
/// </summary>
internal sealed partial class ForeignExpression
{
    private const int MaxTokens = 2000;
    private const int MaxRecursion = 200;
    private const int ComparisonLevel = 4;
    private const int PowerLevel = 7;

    private static readonly string[][] Levels = [["<->"], ["->"], ["||"], ["&&"], ["==", "!=", "<", "<=", ">", ">="], ["+", "-"], ["*", "/", "%"], ["^"]];
    private static readonly Dictionary<string, Operator> Operators = Enum.GetValues<Operator>().Where(op => op < Operator.Negate)
        .ToDictionary(FormulaPrinter.Sign);

    private readonly Queue<string> tokens;
    private int depth;

    private ForeignExpression(string text) => tokens = new(Token().Matches(text).Take(MaxTokens + 1).Select(match => match.Value));

    /// <exception cref="FormatException">The message is fit for the user.</exception>
    public static Formula Parse(string text)
    {
        var parser = new ForeignExpression(text);
        var formula = parser.tokens.Count <= MaxTokens
            ? parser.Expression(0)
            : throw new FormatException($"It is longer than the limit of {MaxTokens} symbols.");
        return parser.tokens.TryPeek(out string? extra)
            ? throw new FormatException($"'{extra}' is not expected.{FormulaParser.DecimalCommaHint(text)}")
            : formula;
    }

    public static FormatException Unsupported(FunctionCall call) =>
        new($"The function {call.Name} with {call.Arguments.Count} argument(s) has no counterpart in PetriRel.");

    [GeneratedRegex(@"#\([^()]*\)|([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?|[\p{L}_][\w.]*|<->|->|[<>=!]=|&&|\|\||\S")]
    private static partial Regex Token();

    private static Formula Join(string sign, Formula left, Formula right) => sign switch
    {
        "%" => Formulas.Call(sign, left, right),
        "->" => new Binary(Operator.Or, new Unary(Operator.Not, left), right),
        "<->" => new Binary(Operator.Equal, left, right),
        _ => new Binary(Operators[sign], left, right),
    };

    private Formula Expression(int leastLevel)
    {
        var left = ++depth <= MaxRecursion ? Operand() : throw new FormatException("It is nested too deeply.");
        while (tokens.TryPeek(out string? sign) && Array.FindIndex(Levels, signs => signs.Contains(sign)) is var level && level >= leastLevel)
        {
            left = Join(tokens.Dequeue(), left, Expression(level + 1));
        }

        depth--;
        return left;
    }

    private Formula Operand() => Next() switch
    {
        "!" => new Unary(Operator.Not, Expression(ComparisonLevel)),
        "-" => new Unary(Operator.Negate, Expression(PowerLevel)),
        "+" => Expression(PowerLevel),
        "(" => Before(")"),
        "#" => Formulas.Call("#", new Symbol(Next())),
        ['#', '(', .. var inside, ')'] => Formulas.Call("#", [.. inside.Split(',', StringSplitOptions.TrimEntries).Select(name => new Symbol(name))]),
        "when" when tokens.Contains("ever") => Formulas.Call("If", Before(":"), Before(";"), Accept("ever") ? Before(";") : Expression(PowerLevel + 1)),
        "true" or "True" => new Truth(true),
        "false" or "False" => new Truth(false),
        var number when char.IsAsciiDigit(number[0]) || (number[0] == '.' && number.Length > 1) => new Numeral(number),
        var name when char.IsLetter(name[0]) || name[0] == '_' => Accept("(") ? Call(name, ")") : Accept("[") ? Call(name, "]") : new Symbol(name),
        var other => throw new FormatException($"'{other}' is not expected."),
    };

    private FunctionCall Call(string name, string closing)
    {
        List<Formula> arguments = [];
        do
        {
            arguments.Add(Expression(0));
        }
        while (Accept(","));
        return Accept(closing) ? new(name, arguments) : throw new FormatException($"A '{closing}' is missing.");
    }

    private Formula Before(string closing) => Expression(0) is var inner && Accept(closing) ? inner : throw new FormatException($"A '{closing}' is missing.");

    private string Next() => tokens.TryDequeue(out string? token) ? token : throw new FormatException("It ends too early.");

    private bool Accept(string token) => tokens.TryPeek(out string? next) && next == token && tokens.TryDequeue(out _);
}
