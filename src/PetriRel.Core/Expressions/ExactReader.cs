using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace PetriRel.Expressions;

/// <summary>
/// Reads a formula in which rounding could matter as constants are read: in exact fractions where it can, and else with an error.
/// So the rate <c>0.3 - 0.1 * n</c> is 0 at 3 tokens, and <c>1 - 0.999999^n</c> keeps its digits. That is slow, but the formula sees
/// the marking only through a few whole numbers, and the result for each combination of them is remembered. With more than two
/// such numbers, combinations seldom repeat, so doubles are tried first and serve wherever they lose few digits.
/// </summary>
internal sealed class ExactReader
{
    private const int MostRemembered = 200_000;
    private const int MostOnStack = 64;
    private const int FewInputs = 2;
    private const int RoundingsAllowedPerNode = 64;

    private readonly List<MarkingFunction> inputs = [];
    private readonly Formula formula;
    private readonly Formula template;
    private readonly double allowedError;
    private readonly ConcurrentDictionary<string, (double Value, double Error)>.AlternateLookup<ReadOnlySpan<char>> known =
        new ConcurrentDictionary<string, (double, double)>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    private int remembered;

    private ExactReader(Formula formula, HashSet<Formula> whole)
    {
        Formula Cut(Formula node)
        {
            if (node is Constant || !whole.Contains(node))
            {
                return node.Map(Cut);
            }

            inputs.Add(new(node));
            return new Input(inputs.Count - 1);
        }

        (this.formula, template) = (formula, Cut(formula));
        allowedError = RoundingsAllowedPerNode * formula.Nodes().Count() * Numerics.Estimate.RoundingUnit;
    }

    /// <summary>Null where plain arithmetic is as good: it is exact, or no rounding can grow or tip a decision.</summary>
    public static ExactReader? For(Formula formula)
    {
        HashSet<Formula> whole = new(ReferenceEqualityComparer.Instance);
        Formula[] nodes = [.. formula.Nodes().Reverse()];
        bool hasSigns = Array.Exists(
            nodes, node => node is Constant { Value: < 0 } or Unary { Operator: Operator.Negate } or Binary { Operator: Operator.Subtract });
        bool delicate = false;
        foreach (var node in nodes)
        {
            if (IsWhole(node, whole))
            {
                whole.Add(node);
                continue;
            }

            delicate |= node is Binary { Operator: (>= Operator.Equal and < Operator.Add) or Operator.Subtract or Operator.Power }
                or FunctionCall { Name: "floor" or "ceil" or "exp" or "log" }
                || (hasSigns && node is Binary { Operator: Operator.Add });
        }

        return delicate ? new(formula, whole) : null;
    }

    public (double Value, double Error) Read(ReadOnlySpan<int> marking, bool deadlock)
    {
        if (inputs.Count > FewInputs && RunningError.Evaluate(formula, marking, deadlock) is var quick && quick.Error / allowedError <= Math.Abs(quick.Value)
            && double.IsFinite(quick.Value))
        {
            return quick;
        }

        Span<double> values = inputs.Count <= MostOnStack ? stackalloc double[inputs.Count] : new double[inputs.Count];
        for (int input = 0; input < values.Length; input++)
        {
            values[input] = inputs[input].Evaluate(marking, deadlock);
        }

        var key = MemoryMarshal.Cast<double, char>(values);
        if (known.TryGetValue(key, out var result))
        {
            return result;
        }

        var folded = (Constant)Fold(template, values.ToArray());
        if (remembered < MostRemembered && known.TryAdd(key, (folded.Value, folded.Error)))
        {
            Interlocked.Increment(ref remembered);
        }

        return (folded.Value, folded.Error);
    }

    /// <summary>Whether a node, whose parts are already sorted, always gives a whole number without rounding.</summary>
    private static bool IsWhole(Formula node, HashSet<Formula> whole) => node switch
    {
        Constant constant => constant.Error == 0 && double.IsInteger(constant.Value),
        Binary { Operator: Operator.Divide or Operator.Power } or FunctionCall { Name: "sqrt" or "exp" or "log" } => false,
        Binary { Operator: < Operator.Add } => node.Parts.All(part => part is Constant || whole.Contains(part)),
        _ => node.Parts.All(whole.Contains),
    };

    private static Formula Fold(Formula node, double[] values) => node switch
    {
        Constant => node,
        Input input => Constant.Typed(values[input.Index]),
        _ => ConstantFolder.Fold(node.Map(part => Fold(part, values))),
    };

    private sealed record Input(int Index) : Formula;
}
