using System.Text.RegularExpressions;
using PetriRel.Expressions;
using PetriRel.Nets;
using PetriRel.Tests.Reachability;

namespace PetriRel.Tests.Nets;

public class ExpressionTests
{
    private static readonly Net Names = Explored.Net(
        """ "a": 2, "b": 3, "pump 1": 4, "état": 5 """, "", """ "parameters": {"lambda": "2 * half", "half": 0.5} """);

    [Theory]
    [InlineData("-2^2", -4)]
    [InlineData("2^3^2", 512)]
    [InlineData("a^-1", 0.5)]
    [InlineData("b - a - 1", 0)]
    [InlineData("b / a / 2", 0.75)]
    [InlineData("1 + a * b", 7)]
    [InlineData("true || false && false", 1)]
    [InlineData("!a + 1", 1)]
    [InlineData("a < b == b >= 3", 1)]
    [InlineData("(a > 0) + (b != 3) + 'pump 1' + état", 10)]
    [InlineData("if(a > 2, 1 / 0, min(a, b, lambda)) + max(a, b)", 4)]
    [InlineData("floor(-b / a) + ceil(b / a) + abs(-a) + sqrt('pump 1') + exp(0) + log(1)", 5)]
    [InlineData("1 - 0.999999999", 1e-9)]
    [InlineData("floor(0.29 * 100)", 29)]
    [InlineData("0.3 - 0.1 * b", 0)]
    [InlineData("0.1 * b <= 0.3", 1)]
    [InlineData("1 - 0.999999999^a", 1.999999999e-9)]
    [InlineData("ceil((a + b + 2) * 0.07 * 100)", 49)]
    [InlineData("0.1 * a + 0.1 * état + 0.7 * b - 0.7 * 'pump 1'", 0)]
    [InlineData("0.1 * b + 0.1 * 'pump 1' + 0.1 * a <= 0.9", 1)]
    [InlineData(".5e1 + 1.", 6)]
    [InlineData("deadlock", 1)]
    public void An_expression_means_what_the_manual_says(string text, double value) => Assert.Equal(value, Names.Observe(Bind(text), Names.InitialMarking));

    [Theory]
    [InlineData("", "empty")]
    [InlineData("a +", "ends too early")]
    [InlineData("(a", "never closed")]
    [InlineData("a = 1", "write ==")]
    [InlineData("0,5 * a", "write 0.5")]
    [InlineData("1 < a < 3", "&&")]
    [InlineData("lamda", "Did you mean 'lambda'?")]
    [InlineData("flor(a)", "Did you mean 'floor'?")]
    [InlineData("if(a, b)", "3 arguments")]
    public void A_mistake_gets_advice(string text, string advice) => Assert.Contains(advice, Mistake(text));

    [Fact]
    public void Text_past_the_limits_is_refused_and_text_within_them_is_not()
    {
        Assert.Contains("limit", Mistake(new string('(', 100_000) + "a" + new string(')', 100_000)));
        Assert.Contains("limit", Mistake(new string('-', 100_000) + "a"));
        Assert.Contains("limit", Mistake(string.Join(" + ", Enumerable.Repeat("a", 20_000))));
        Assert.Equal(2, Bind(new string('(', FormulaParser.MaxNesting) + "a" + new string(')', FormulaParser.MaxNesting)).Evaluate(Names.InitialMarking));
        Assert.Equal(
            2000, FormulaCompiler.Compile(Bind(string.Join(" + ", Enumerable.Repeat("a", FormulaParser.MaxDepth))).Formula)(Names.InitialMarking, false));
    }

    [Fact]
    public void Random_expressions_have_one_value_interpreted_compiled_and_printed()
    {
        var random = new Random(1);
        string Pick(params string[] choices) => choices[random.Next(choices.Length)];
        string Draw(int depth) => (depth == 0 ? 0 : random.Next(7)) switch
        {
            0 => Pick("a", "b", "'pump 1'", "0", "1.5", "0.1", "0.3", "true"),
            1 => $"{Pick("-", "!")}({Draw(depth - 1)})",
            2 => $"{Pick("floor", "ceil", "abs", "sqrt", "exp", "log")}({Draw(depth - 1)})",
            3 => $"{Pick("if", "min", "max")}({Draw(depth - 1)}, {Draw(depth - 1)}, {Draw(depth - 1)})",
            _ => $"({Draw(depth - 1)}) {Pick("+", "-", "*", "/", "^", "<", "<=", ">", ">=", "==", "!=", "&&", "||")} ({Draw(depth - 1)})",
        };
        for (int round = 0; round < 600; round++)
        {
            string text = Draw(4);
            var formula = Bind(text).Formula;
            int[] marking = [random.Next(4), random.Next(4), random.Next(4), 0];
            double value = Arithmetic.Evaluate(formula, marking, false);
            Assert.Equal(value, FormulaCompiler.Compile(formula)(marking, false));
            Assert.Equal(Bind(text).Evaluate(marking), Bind(FormulaParser.Parse(text).ToString()).Evaluate(marking));

            // With the tokens typed in, the whole is folded as a constant: in exact fractions, as far as they go.
            var exact = (Constant)Bind(
                Regex.Replace(text, @"\b[ab]\b|'pump 1'", name => $"{marking[name.Value == "a" ? 0 : name.Value == "b" ? 1 : 2]}")).Formula;
            var rounded = RunningError.Evaluate(formula, marking, false);
            Assert.False(
                exact.Exact is not null && double.IsFinite(rounded.Value) && Math.Abs(rounded.Value - exact.Value) > rounded.Error + exact.Error, text);
        }
    }

    private static MarkingFunction Bind(string text) => Names.Condition(new(text), "test", []);

    private static string Mistake(string text)
    {
        List<Mistake> mistakes = [];
        Assert.Null(Names.Condition(new(text), "test", mistakes));
        return Assert.Single(mistakes).Message;
    }
}
