using PetriRel.Numerics;

namespace PetriRel.Expressions;

/// <summary>A bound formula, ready to be read in markings from any thread. It compiles itself once that pays.</summary>
internal sealed class MarkingFunction
{
    // The first compilation takes about as long as this many walks of a small tree.
    private const int CallsBeforeCompiling = 200_000;

    private readonly ExactReader? exact;
    private CompiledFormula? compiled;
    private int calls;

    public MarkingFunction(Formula formula)
    {
        Formula = formula;
        FixedValue = (formula as Constant)?.Value;
        exact = formula is Constant or TokenCount ? null : ExactReader.For(formula);
        Places = [.. formula.Nodes().OfType<TokenCount>().Select(tokens => tokens.Place).Distinct()];
        ReadsDeadlock = formula.Nodes().Any(node => node is Deadlock);
    }

    public Formula Formula { get; }

    /// <summary>The value, where no marking changes it.</summary>
    public double? FixedValue { get; }

    /// <summary>The places whose tokens it reads.</summary>
    public IReadOnlyList<int> Places { get; }

    public bool ReadsDeadlock { get; }

    /// <summary>The relative error of every value; null where it depends on the marking.</summary>
    public double? RelativeError => exact is not null ? null : Formula.Nodes().Sum(node => node switch
    {
        Constant constant => constant.Value == 0 || !double.IsFinite(constant.Value) ? 0 : constant.Error / Math.Abs(constant.Value),
        FunctionCall { Name: "sqrt" } or Binary { Operator: >= Operator.Add } => Estimate.RoundingUnit,
        _ => 0,
    });

    /// <summary>The relative error of the value in one marking, where that is not 0.</summary>
    public double RelativeErrorAt(ReadOnlySpan<int> marking) =>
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
}
