using PetriRel.Numerics;
using PetriRel.Numerics.Markov;

namespace PetriRel.Planning;

/// <summary>The expected values of a question's instant quantities at a time, just after any step there, or the integrals of its accumulated ones.</summary>
/// <exception cref="OutOfReachException">The method cannot reach that time.</exception>
public delegate Estimate[] TransientValues(double t, bool accumulated);

/// <summary>The expected values of some quantities over time. Work for one time is kept for the others, so the longest is best asked first.</summary>
/// <param name="process">The process.</param>
/// <param name="instant">The quantities that are wanted at a time.</param>
/// <param name="accumulated">The quantities whose integral from 0 to a time is wanted.</param>
/// <param name="tolerance">The error to aim for.</param>
public sealed class TransientQuestion(ClockedProcess process, IReadOnlyList<Quantity> instant, IReadOnlyList<Quantity> accumulated, double tolerance)
    : ProcessQuestion<TransientValues>(process, tolerance)
{
    /// <summary>The quantities that are wanted at a time.</summary>
    public IReadOnlyList<Quantity> Instant => instant;

    /// <summary>The quantities whose integral is wanted.</summary>
    public IReadOnlyList<Quantity> Accumulated => accumulated;

    internal List<Quantity> Quantities => [.. instant.Union(accumulated)];

    internal bool CountsFirings => Quantities.Exists(quantity => quantity.PerFiring is not null);

    // A step of a Markov chain costs less than a round of lumping, and lumping joins clocks whose firings may count differently.
    internal override Observation? Observed => Process.IsMarkov || CountsFirings ? null : new(Quantities.Select(quantity => quantity.Weights));

    internal override ProcessQuestion<TransientValues> On(ClockedProcess process, IReadOnlyList<int> origins) =>
        With(process, quantity => Lifted(quantity, origins));

    /// <summary>An expanded clock fires at a rate, so what it adds goes into the weights.</summary>
    internal override ProcessQuestion<TransientValues> Expanded(PhaseExpansion phases) => With(phases.Process, quantity =>
    {
        var lifted = Lifted(quantity, phases.Origins);
        double[]?[] kept = [.. lifted.PerFiring?.Select((prices, clock) => Process.Clocks[clock].Delay.Phases is null ? prices : null) ?? []];
        foreach (var (clock, prices) in lifted.PerFiring?.Index() ?? [])
        {
            for (int state = 0; state < prices?.Length; state++)
            {
                lifted.Weights[state] += prices[state] * phases.FiringRate(state, clock);
            }
        }

        return lifted with { PerFiring = Array.Exists(kept, prices => prices is not null) ? kept : null };
    });

    private static Quantity Lifted(Quantity quantity, IReadOnlyList<int> origins) => quantity with
    {
        Weights = Lift(quantity.Weights, origins),
        PerFiring = quantity.PerFiring?.Select(prices => prices is null ? null : Lift(prices, origins)).ToList(),
    };

    private TransientQuestion With(ClockedProcess process, Func<Quantity, Quantity> change)
    {
        var changed = Quantities.ToDictionary(quantity => quantity, change);
        return new(process, [.. instant.Select(own => changed[own])], [.. accumulated.Select(own => changed[own])], Tolerance);
    }
}
