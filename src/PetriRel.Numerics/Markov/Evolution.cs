using PetriRel.Numerics.Markov.Transient;

namespace PetriRel.Numerics.Markov;

/// <summary>Something to observe in a chain.</summary>
/// <param name="Weights">Its value in each state, of either sign.</param>
/// <param name="Relative">Whether to hold the error to the tolerance times the result, rather than times max(1, |result|).</param>
public sealed record Quantity(double[] Weights, bool Relative = false);

/// <summary>
/// The expected values of some quantities over time, for chains of any stiffness. Of a large chain, only the states that matter are used.
/// Work done for one time is kept for the others, so the longest is best asked first. An instance serves one thread.
/// </summary>
public sealed class Evolution
{
    private readonly IReadOnlyList<Quantity> quantities;
    private readonly double[] largest;
    private readonly Accuracy accuracy;
    private readonly Lazy<TransientSolver> whole;
    private readonly IEnumerator<ChainPart> parts;
    private readonly SortedSet<string> methods = new(StringComparer.Ordinal);
    private ChainPart? part;
    private TransientSolver? partSolver;
    private (double Time, double Chance) escape = (-1, 1);
    private bool leftOutStates;

    internal Evolution(MarkovChain chain, double[] initial, IReadOnlyList<Quantity> quantities, Accuracy accuracy)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(initial.Length, chain.StateCount);
        if (quantities.Any(quantity => quantity.Weights.Length != chain.StateCount || !Array.TrueForAll(quantity.Weights, double.IsFinite)))
        {
            throw new ArgumentException("A quantity needs a finite weight for each state.", nameof(quantities));
        }

        (this.quantities, this.accuracy) = (quantities, accuracy);
        largest = [.. quantities.Select(quantity => Math.Max(quantity.Weights.Max(), -quantity.Weights.Min()))];
        whole = new(() => new(chain, initial, quantities, accuracy));
        parts = LikelyStates.Parts(chain, initial, accuracy.Cancellation).GetEnumerator();
        TakeNextPart();
    }

    /// <summary>The methods used so far, as a phrase.</summary>
    public string Method => string.Join(" and ", methods.Reverse().DefaultIfEmpty("uniformization")) + (leftOutStates ? " on the likely states" : "");

    /// <summary>Each quantity's expected value at a time.</summary>
    public IReadOnlyList<Estimate> At(double t) => Answer(t, accumulated: false);

    /// <summary>Each quantity's expected integral from 0 to a time.</summary>
    public IReadOnlyList<Estimate> Accumulated(double t) => Answer(t, accumulated: true);

    private Estimate[] Answer(double t, bool accumulated)
    {
        if (!(t is >= 0 and <= double.MaxValue))
        {
            throw new ArgumentOutOfRangeException(nameof(t), t, "A time must be finite and not negative.");
        }

        for (; part is not null; TakeNextPart())
        {
            if (OnPart(part, t, accumulated) is { } found)
            {
                methods.UnionWith(partSolver!.Methods);
                leftOutStates = true;
                return found;
            }
        }

        var values = whole.Value.Answer(t, accumulated);
        methods.UnionWith(whole.Value.Methods);
        return values;
    }

    private void TakeNextPart() => (part, partSolver, escape) = (parts.MoveNext() ? parts.Current : null, null, (-1, 1));

    /// <summary>Null if the states that are left out matter.</summary>
    private Estimate[]? OnPart(ChainPart used, double t, bool accumulated)
    {
        double share = accuracy.Tolerance / 4, span = accumulated ? t : 1;
        if (t > escape.Time && !Escape())
        {
            return null;
        }

        partSolver ??= new(
            used.Chain, used.Initial, [.. quantities.Select(quantity => quantity with { Weights = used.Select(quantity.Weights) })], accuracy with { Tolerance = 2 * share });
        var values = partSolver.Answer(t, accumulated);
        bool IsNegligible() => Enumerable.Range(0, values.Length).All(index =>
            escape.Chance * largest[index] * span <= share * Math.Max(Math.Abs(values[index].Value), quantities[index].Relative ? 1e-100 : Math.Min(1, span)));

        // The bound for a later time holds for this one, but may be needlessly wide.
        return t == 0 ? values
            : IsNegligible() || (Escape() && IsNegligible()) ? [.. values.Select((value, index) => value.Widened(escape.Chance * largest[index] * span))]
            : null;

        bool Escape() => used.EscapeBy(t, share) is { } chance && (escape = (t, chance)).Chance <= share;
    }
}
