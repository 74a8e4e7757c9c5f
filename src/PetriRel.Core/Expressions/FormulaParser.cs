using System.Globalization;
using System.Text.RegularExpressions;
using Pidgin;
using static Pidgin.Parser;

namespace PetriRel.Expressions;

/// <summary>Reads the expression language, distributions included.</summary>
internal static partial class FormulaParser
{
    /// <summary>The most brackets that may be open at once.</summary>
    public const int MaxNesting = 64;

    /// <summary>The most operators that may stand above one operand, as in a long sum.</summary>
    public const int MaxDepth = 1000;

    /// <summary>Parses a whole text.</summary>
    /// <exception cref="FormatException">The text is no expression; the message is fit for its author.</exception>
    public static Formula Parse(string text)
    {
        // Most texts are one number or one name, and then the grammar need not even be built.
        string trimmed = text.Trim();
        if (trimmed.Length == 0)
        {
            throw new FormatException("The expression is empty.");
        }

        if (IsIdentifier(trimmed))
        {
            return Word(trimmed);
        }

        if (char.IsAsciiDigit(trimmed[0]) && double.TryParse(trimmed, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
        {
            return Constant.Typed(number);
        }

        CheckBrackets(trimmed);
        var result = Grammar.Whole.Parse(trimmed);
        var formula = result.Success ? result.Value : throw new FormatException(Explain(trimmed, (int)result.Error!.ErrorOffset));
        CheckDepth(formula);
        return formula;
    }

    public static bool IsIdentifier(string name) => name.Length > 0 && StartsName(name[0]) && name.All(ContinuesName);

    /// <summary>A sentence about a comma between two digits; empty if the text has none.</summary>
    public static string DecimalCommaHint(string text) => DecimalComma().Match(text) is { Success: true } match
        ? $" If {match.Value} has a decimal comma, write {match.Value.Replace(',', '.')}."
        : "";

    [GeneratedRegex(@"(?<![\w.])[0-9]+,[0-9]+(?![0-9]*\.)")]
    private static partial Regex DecimalComma();

    private static bool StartsName(char c) => char.IsLetter(c) || c == '_' || char.IsSurrogate(c);

    private static bool ContinuesName(char c) =>
        StartsName(c) || char.IsNumber(c) || char.GetUnicodeCategory(c) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    private static Formula Word(string word) => word is "true" or "false" ? new Truth(word == "true") : new Symbol(word);

    private static void CheckBrackets(string text)
    {
        int open = 0;
        bool quoted = false;
        foreach (char c in text)
        {
            quoted ^= c == '\'';
            open += quoted ? 0 : c is '(' or '[' ? 1 : c is ')' or ']' ? -1 : 0;
            if (open > MaxNesting)
            {
                throw new FormatException($"The expression is nested more than {MaxNesting} brackets deep, which is the limit.");
            }
        }

        if (quoted || open > 0)
        {
            throw new FormatException($"A {(quoted ? "quote" : "bracket")} is never closed in {Excerpt(text, text.Length)}.");
        }
    }

    private static void CheckDepth(Formula formula)
    {
        List<Formula> level = [formula];
        for (int depth = 0; level.Count > 0; depth++)
        {
            level = depth <= MaxDepth
                ? [.. level.SelectMany(node => node.Parts)]
                : throw new FormatException($"The expression chains more than {MaxDepth} operators, which is the limit. Group them in brackets.");
        }
    }

    private static string Explain(string text, int offset)
    {
        if (offset >= text.Length)
        {
            return $"The expression {Excerpt(text, offset)} ends too early.";
        }

        string hint = text[offset] switch
        {
            ',' => DecimalCommaHint(text),
            '=' => " To compare, write ==.",
            '&' => " For 'and', write &&.",
            '|' => " For 'or', write ||.",
            '<' or '>' => " Join two comparisons with &&.",
            '#' => " A place's name alone stands for its tokens.",
            '"' => " Names go in single quotes.",
            var c when ContinuesName(c) => " An operator is missing, or a name needs single quotes.",
            _ => "",
        };
        return $"Unexpected '{text[offset]}' at character {offset + 1} of {Excerpt(text, offset)}.{hint}";
    }

    private static string Excerpt(string text, int offset)
    {
        int from = Math.Max(0, offset - 40), to = Math.Min(text.Length, offset + 40);
        return $"\"{(from > 0 ? "..." : "")}{text[from..to]}{(to < text.Length ? "..." : "")}\"";
    }

    private static class Grammar
    {
        public static readonly Parser<char, Formula> Whole = Build();

        private static Parser<char, Formula> Build()
        {
            Parser<char, Formula>? expression = null;
            var inner = Rec(() => expression!);
            var identifier = Map((first, rest) => first + rest, Parser<char>.Token(StartsName), Parser<char>.Token(ContinuesName).ManyString())
                .Before(SkipWhitespaces);
            var quoted = AnyCharExcept('\'').Or(Try(String("''")).ThenReturn('\'')).ManyString().Between(Char('\'')).Before(SkipWhitespaces);
            var argument = Map((name, value) => (Formula)new NamedArgument(name, value), Try(identifier.Before(Sign(":"))), inner).Or(inner);
            var arguments = argument.Separated(Sign(",")).Between(Sign("("), Sign(")"));
            var steps = OneOf(
                Try(Char('.').Then(identifier.Or(quoted))).Select<Func<Formula, Formula>>(name => owner => new Member(owner, name)),
                inner.Between(Sign("["), Sign("]")).Select<Func<Formula, Formula>>(index => owner => new Indexed(owner, index))).Many();
            var named = OneOf(
                Map((name, given) => given.HasValue ? new FunctionCall(name, [.. given.Value]) : Word(name), identifier, arguments.Optional()),
                quoted.Select(name => (Formula)new Symbol(name)));
            var atom = OneOf(
                Number(),
                Map(Path, named, steps),
                inner.Between(Sign("("), Sign(")")),
                inner.Separated(Sign(",")).Between(Sign("["), Sign("]")).Select(items => (Formula)new FormulaList([.. items])));

            // Signs and powers are gathered in lists, so that only brackets make the parser recurse.
            var signed = Map((signs, operand) => new Operand([.. signs], operand), OneOf(Sign("-"), Sign("+"), Sign("!")).Many(), atom);
            var power = signed.SeparatedAtLeastOnce(Sign("^")).Select(Tower);
            var sum = Chain(Chain(power, Operator.Multiply, Operator.Divide), Operator.Add, Operator.Subtract);
            var ordering = Map(
                (left, right) => right.HasValue ? right.Value(left) : left,
                sum,
                Tail(sum, Operator.LessOrEqual, Operator.Less, Operator.GreaterOrEqual, Operator.Greater).Optional());
            expression = Chain(Chain(Chain(ordering, Operator.Equal, Operator.NotEqual), Operator.And), Operator.Or);
            return expression.Before(Parser<char>.End);
        }

        private static Formula Path(Formula first, IEnumerable<Func<Formula, Formula>> steps) => steps.Count() <= MaxNesting
            ? steps.Aggregate(first, (owner, step) => step(owner))
            : throw new FormatException($"A path has more than {MaxNesting} steps, which is the limit.");

        private static Parser<char, string> Sign(string text) => Try(String(text)).Before(SkipWhitespaces);

        private static Parser<char, Formula> Number()
        {
            var digit = Parser<char>.Token(char.IsAsciiDigit);
            var mantissa = digit.SkipAtLeastOnce().Then(Char('.').Then(digit.SkipMany()).Optional()).IgnoreResult().Or(Char('.').Then(digit.SkipAtLeastOnce()));
            var exponent = Try(OneOf('e', 'E').Then(OneOf('+', '-').Optional()).Then(digit.SkipAtLeastOnce()));
            return mantissa.Then(exponent.Optional())
                .Slice((text, _) => (Formula)Constant.Typed(double.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture)))
                .Before(SkipWhitespaces);
        }

        private static Parser<char, Func<Formula, Formula>> Tail(Parser<char, Formula> operand, params Operator[] operators) =>
            OneOf(
                operators.Select(
                    op => Sign(FormulaPrinter.Sign(op)).Then(operand).Select<Func<Formula, Formula>>(right => left => new Binary(op, left, right))));

        private static Parser<char, Formula> Chain(Parser<char, Formula> operand, params Operator[] operators) =>
            Map((first, tails) => tails.Aggregate(first, (left, tail) => tail(left)), operand, Tail(operand, operators).Many());

        private static Formula Tower(IEnumerable<Operand> operands)
        {
            Formula? result = null;
            foreach (var (signs, atom) in operands.Reverse())
            {
                result = result is null ? atom : new Binary(Operator.Power, atom, result);
                for (int i = signs.Length - 1; i >= 0; i--)
                {
                    result = signs[i] == "+" ? result : new Unary(signs[i] == "-" ? Operator.Negate : Operator.Not, result);
                }
            }

            return result!;
        }

        private sealed record Operand(string[] Signs, Formula Atom);
    }
}
