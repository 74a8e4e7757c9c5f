using PetriRel.Numerics;

namespace PetriRel.Expressions;

/// <summary>A bound formula, ready to be read in markings from any thread. It compiles itself once that pays.</summary>
internal sealed class MarkingFunction
{
    // The first compilation takes about as long as this many walks of a small tree.
    private const int CallsBeforeCompiling = 200_000;

    private readonly ExactReader? exact;

    // Where conditions are shared, each is read once into a further place after the marking's own. The last step is the whole.
    private readonly MarkingFunction[]? steps;
    private readonly int firstStep;
    private CompiledFormula? compiled;
    private int calls;

    public MarkingFunction(Formula formula)
    {
        Formula = formula;
        FixedValue = (formula as Constant)?.Value;
        Formula[] nodes = [.. formula.Nodes()];
        Places = [.. nodes.OfType<TokenCount>().Select(tokens => tokens.Place).Distinct()];
        ReadsDeadlock = nodes.Any(node => node is Deadlock);
        firstStep = Places.Count == 0 ? 0 : Places.Max() + 1;
        steps = nodes.Length > 20 && formula.IsLongerThan(2 * nodes.Length) ? StepsOf(formula, nodes) : null;
        exact = formula is Constant or TokenCount || steps is not null ? null : ExactReader.For(formula);
    }

    public Formula Formula { get; }

    /// <summary>The value, where no marking changes it.</summary>
    public double? FixedValue { get; }

    /// <summary>The places whose tokens it reads.</summary>
    public IReadOnlyList<int> Places { get; }

    public bool ReadsDeadlock { get; }

    /// <summary>The relative error of every value; null where it depends on the marking.</summary>
    public double? RelativeError => steps is not null ? steps[^1].RelativeError : exact is not null ? null : Formula.Nodes().Sum(node => node switch
    {
        Constant constant => constant.Value == 0 || !double.IsFinite(constant.Value) ? 0 : constant.Error / Math.Abs(constant.Value),
        FunctionCall { Name: "sqrt" } or Binary { Operator: >= Operator.Add } => Estimate.RoundingUnit,
        _ => 0,
    });

    /// <summary>The relative error of the value in one marking, where that is not 0.</summary>
    public double RelativeErrorAt(ReadOnlySpan<int> marking) => steps is not null ? steps[^1].RelativeErrorAt(Extended(marking, false)) :
        exact?.Read(marking, false) is var (value, error) ? error / Math.Abs(value) : RelativeError!.Value;

    public double Evaluate(ReadOnlySpan<int> marking, bool deadlock = false)
    {
        if (FixedValue is { } value)
        {
            return value;
        }

        if (compiled is { } code)
        {
            return code(marking, deadlock);
        }

        if (steps is not null)
        {
            return steps[^1].Evaluate(Extended(marking, deadlock), deadlock);
        }

        if (exact is not null)
        {
            return exact.Read(marking, deadlock).Value;
        }

        if (Interlocked.Increment(ref calls) == CallsBeforeCompiling)
        {
            compiled = FormulaCompiler.Compile(Formula);
        }

        return Arithmetic.Evaluate(Formula, marking, deadlock);
    }

    private MarkingFunction[]? StepsOf(Formula formula, Formula[] nodes)
    {
        var shared = nodes.SelectMany(node => node.Parts).Where(part => part.IsCondition)
            .CountBy<Formula, Formula>(part => part, ReferenceEqualityComparer.Instance)
            .Where(uses => uses.Value > 1).Select(uses => uses.Key).ToHashSet<Formula>(ReferenceEqualityComparer.Instance);
        List<MarkingFunction> found = [];
        var whole = Formula.Once<Formula>((node, inner) =>
        {
            var own = node.Map(inner);
            found.AddRange(shared.Contains(node) ? [new(own)] : []);
            return shared.Contains(node) ? new TokenCount(firstStep + found.Count - 1, "") : own;
        })(formula);
        return found.Count == 0 ? null : [.. found, new(whole)];
    }

    private int[] Extended(ReadOnlySpan<int> marking, bool deadlock)
    {
        int[] values = new int[firstStep + steps!.Length];
        marking[..firstStep].CopyTo(values);
        for (int step = 0; step + 1 < steps.Length; step++)
        {
            values[firstStep + step] = (int)steps[step].Evaluate(values, deadlock);
        }

        return values;
    }
}
