using PetriRel.Numerics.Markov.Transient;

namespace PetriRel.Numerics.Markov;

/// <summary>Something to observe in a chain.</summary>
/// <param name="Weights">Its value in each state, of either sign.</param>
/// <param name="Relative">Whether to hold the error to the tolerance times the result, rather than times max(1, |result|).</param>
public sealed record Quantity(double[] Weights, bool Relative = false)
{
    /// <summary>A tolerance of its own, where that is wider.</summary>
    internal double Tolerance { get; init; }
}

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
    private (double Time, double Chance) escape = (-1, 1);

    // The escape that a smaller part's values called for, by which larger ones that still fall short are given up early.
    private (double Time, double Chance) needed = (-1, 1);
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
        parts = LikelyStates.Parts(chain, initial, quantities, accuracy with { Tolerance = accuracy.Tolerance / 2 }).GetEnumerator();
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
                methods.UnionWith(part.Methods);
                leftOutStates = true;
                return found;
            }
        }

        var values = whole.Value.Answer(t, accumulated);
        methods.UnionWith(whole.Value.Methods);
        return values;
    }

    private void TakeNextPart() => (part, escape) = (parts.MoveNext() ? parts.Current : null, (-1, 1));

    /// <summary>Null if the states that are left out matter.</summary>
    private Estimate[]? OnPart(ChainPart used, double t, bool accumulated)
    {
        double share = accuracy.Tolerance / 4, span = accumulated ? t : 1;
        double allowed = needed.Time == t ? needed.Chance : share;
        if (t > escape.Time && !Escape())
        {
            return null;
        }

        var values = used.Answer(t, accumulated);
        double Allowed(int index) => span * largest[index] == 0 ? 1
            : Math.Max(Math.Abs(values[index].Value), quantities[index].Relative ? 1e-100 : Math.Min(1, span)) / (largest[index] * span);
        double least = Enumerable.Range(0, values.Length).Select(Allowed).Append(1).Min();
        bool IsNegligible() => escape.Chance <= share * least;

        // The bound for a later time holds for this one, but may be needlessly wide.
        if (t == 0 || IsNegligible() || (Escape() && IsNegligible()))
        {
            return t == 0 ? values : [.. values.Select((value, index) => value.Widened(escape.Chance * largest[index] * span))];
        }

        needed = (t, share * Math.Min(1, least + escape.Chance));
        return null;

        bool Escape() => used.EscapeBy(t, allowed) is { } chance && (escape = (t, chance)).Chance <= share;
    }
}
