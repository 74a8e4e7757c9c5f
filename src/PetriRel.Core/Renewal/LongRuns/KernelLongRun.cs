using PetriRel.Numerics;
using PetriRel.Numerics.Markov;

namespace PetriRel.Kernels;

/// <summary>The long-run behaviour of a process.</summary>
/// <param name="States">The fraction of time in each state, each to relative accuracy.</param>
/// <param name="ClockFirings">For each clock, how often per unit time it runs out in each state.</param>
public sealed record KernelLongRun(EstimateVector States, IReadOnlyList<EstimateVector> ClockFirings)
{
    /// <summary>How fast a quantity's integral grows.</summary>
    public Estimate MeanOf(Quantity quantity)
    {
        var mean = States.Dot(state => quantity.Weights[state]);
        foreach (var (prices, firings) in (quantity.PerFiring ?? []).Zip(ClockFirings))
        {
            mean += prices is null ? Estimate.Exact(0) : firings.Dot(state => prices[state]);
        }

        return mean.Widened(quantity.WeightError * Math.Abs(mean.Value));
    }
}
