using PetriRel.Expressions;

namespace PetriRel.Parts;

/// <summary>A whole number that one part decides, for each class of its states.</summary>
internal sealed record PartValue(Part Part, double[] ByClass) : Formula;

/// <summary>What is left of an expression once the first parts have their values.</summary>
/// <param name="node">Its operator, constant or <see cref="PartValue"/>.</param>
/// <param name="arguments">What the operator applies to.</param>
/// <param name="level">The first part that it reads; the greatest number for a constant.</param>
/// <param name="range">Bounds on its value, and whether that is a whole number.</param>
internal sealed class Residual(Formula node, Residual[] arguments, int level, (double Low, double High, bool IsWhole) range)
{
    public Formula Node => node;

    public Residual[] Arguments => arguments;

    public int Level => level;

    public (double Low, double High, bool IsWhole) Range => range;
}

/// <summary>
/// Puts parts' values into an expression, one part after another. Equal residuals are one object, so the different ways to the same count
/// meet again. A comparison that the bounds decide becomes a constant at once.
/// </summary>
internal sealed class Residuals
{
    private static readonly Binary Plus = new(Operator.Add, new Deadlock(), new Deadlock());

    private readonly Dictionary<(object, Residual?, Residual?, Residual?), Residual> known = [];
    private readonly Dictionary<double, Residual> numbers = [];

    /// <summary>The parts in their order. Any that is not given here comes at its first mention, which keeps those of one sum or one branch together.</summary>
    public OrderedDictionary<Part, int> Levels { get; } = [];

    public Residual Of(Formula formula)
    {
        if (formula is PartValue { Part: var part, ByClass: var values })
        {
            Levels.TryAdd(part, Levels.Count);
            return values.Min() == values.Max() ? Number(values[0]) : new(formula, [], Levels[part], (values.Min(), values.Max(), true));
        }

        return formula switch
        {
            Constant constant => Number(constant),
            FunctionCall { Name: "min" or "max" } call =>
                call.Arguments.Select(Of).Aggregate((a, b) => Apply(call with { Arguments = [a.Node, b.Node] }, [a, b])),
            _ => Apply(formula, [.. formula.Parts.Select(Of)]),
        };
    }

    /// <summary>A residual with one class put in for its first part.</summary>
    public Residual Given(Residual residual, int level, int @class) => residual.Level != level ? residual
        : residual.Node is PartValue value ? Number(value.ByClass[@class])
        : Apply(residual.Node, Array.ConvertAll(residual.Arguments, argument => Given(argument, level, @class)));

    private static (double, double, bool) Decided(bool surely, bool never) => (surely ? 1 : 0, never ? 0 : 1, true);

    private static (double Low, double High, bool IsWhole) RangeOf(Formula node, Residual[] arguments)
    {
        var (a, b) = (arguments[0].Range, arguments[^1].Range);
        bool isWhole = a.IsWhole && b.IsWhole && Math.Abs(a.High) + Math.Abs(a.Low) + Math.Abs(b.High) + Math.Abs(b.Low) < 1e7;

        // Rounded bounds only decide where they are clearly apart.
        bool Less(double x, double y) => x + (isWhole ? 0 : 1e-9 * (1 + Math.Abs(x) + Math.Abs(y))) < y;
        bool AtMost(double x, double y) => isWhole ? x <= y : Less(x, y);
        static bool IsTrue((double Low, double High, bool IsWhole) own) => own.Low > (own.IsWhole ? 0 : 1e-9) || own.High < (own.IsWhole ? 0 : -1e-9);
        static bool IsFalse((double Low, double High, bool IsWhole) own) => own is (0, 0, true);
        double[] products = [a.Low * b.Low, a.Low * b.High, a.High * b.Low, a.High * b.High];
        bool differ = Less(a.High, b.Low) || Less(b.High, a.Low);
        return ((node as Binary)?.Operator ?? (node as Unary)?.Operator, (node as FunctionCall)?.Name) switch
        {
            (Operator.Or, _) => Decided(IsTrue(a) || IsTrue(b), IsFalse(a) && IsFalse(b)),
            (Operator.And, _) => Decided(IsTrue(a) && IsTrue(b), IsFalse(a) || IsFalse(b)),
            (Operator.Not, _) => Decided(IsFalse(a), IsTrue(a)),
            (Operator.Equal, _) => Decided(false, differ),
            (Operator.NotEqual, _) => Decided(differ, false),
            (Operator.Less, _) => Decided(Less(a.High, b.Low), AtMost(b.High, a.Low)),
            (Operator.LessOrEqual, _) => Decided(AtMost(a.High, b.Low), Less(b.High, a.Low)),
            (Operator.Greater, _) => Decided(Less(b.High, a.Low), AtMost(a.High, b.Low)),
            (Operator.GreaterOrEqual, _) => Decided(AtMost(b.High, a.Low), Less(a.High, b.Low)),
            (Operator.Add, _) => (a.Low + b.Low, a.High + b.High, isWhole),
            (Operator.Subtract, _) => (a.Low - b.High, a.High - b.Low, isWhole),
            (Operator.Negate, _) => (-a.High, -a.Low, isWhole),
            (Operator.Multiply, _) when Array.TrueForAll(products, double.IsFinite) => (products.Min(), products.Max(), isWhole),
            (_, "min") => (Math.Min(a.Low, b.Low), Math.Min(a.High, b.High), isWhole),
            (_, "max") => (Math.Max(a.Low, b.Low), Math.Max(a.High, b.High), isWhole),
            _ => (double.NegativeInfinity, double.PositiveInfinity, false),
        };
    }

    private Residual Number(double whole) => numbers.TryGetValue(whole, out var number) ? number : numbers[whole] = Number(Constant.Typed(whole));

    private Residual Number(Constant constant) => known.TryGetValue((constant, null, null, null), out var number)
        ? number
        : known[(constant, null, null, null)] = new(
            constant, [], int.MaxValue, (constant.Value, constant.Value, constant.Error == 0 && double.IsInteger(constant.Value)));

    private Residual Apply(Formula node, Residual[] arguments)
    {
        if (node is FunctionCall { Name: "if" } && arguments[0].Node is Constant condition)
        {
            return arguments[condition.Value != 0 ? 1 : 2];
        }

        // A sum keeps its constant in front, so that only the total matters and not where its terms stood.
        static (Residual? Number, Residual? Others) Split(Residual own) => own.Node is Constant ? (own, null)
            : own is { Node: Binary { Operator: Operator.Add }, Arguments: [{ Node: Constant } first, var others] } ? (first, others)
            : (null, own);
        Residual? Sum(Residual? a, Residual? b) => a is null || b is null ? a ?? b : a.Node is Constant { Value: 0 } ? b : Kept(Plus, [a, b]);
        return node is Binary { Operator: Operator.Add } && (Split(arguments[0]), Split(arguments[1])) is var (left, right)
            ? Sum(Sum(left.Number, right.Number), Sum(left.Others, right.Others))!
            : Kept(node, arguments);
    }

    private Residual Kept(Formula node, Residual[] arguments)
    {
        object name = (node as Binary)?.Operator ?? (node as Unary)?.Operator ?? (object)((FunctionCall)node).Name;
        var key = (name, arguments[0], arguments.ElementAtOrDefault(1), arguments.ElementAtOrDefault(2));
        if (!known.TryGetValue(key, out var residual))
        {
            int level = arguments.Min(argument => argument.Level), next = 0;
            known[key] = residual = level == int.MaxValue ? Number((Constant)ConstantFolder.Fold(node.Map(_ => arguments[next++].Node)))
                : RangeOf(node, arguments) is var range && range.IsWhole && range.Low == range.High ? Number(range.Low)
                : new(node, arguments, level, range);
        }

        return residual;
    }
}
