using PetriRel.Methods.Inversion;
using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Transforms.Algebra;
using PetriRel.Numerics.Transforms.Inversion;
using PetriRel.Reachability.Lumping;
using PetriRel.Renewal.LongRuns;
using PetriRel.Renewal.Regeneration;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Kernels;

/// <summary>
/// The Markov renewal kernel of a semi-Markov or Markov-regenerative process, with the questions that can be asked of it.
/// Each throws <see cref="OutOfReachException"/> where it would cost too much. An instance serves one thread.
/// </summary>
public sealed partial class Kernel
{
    private readonly ClockedProcess process;
    private readonly RenewalModel model;
    private readonly Dictionary<(IReadOnlyList<Quantity>, bool), KernelInverter> inverters = [];
    private (double[] Rates, LumpedProcess? Merged) byRates = ([], null);

    private Kernel(ClockedProcess process, RenewalModel model) => (this.process, this.model) = (process, model);

    /// <summary>Null for a general process.</summary>
    public static Kernel? Of(ClockedProcess process, CancellationToken cancellation = default) =>
        RenewalModel.Of(process, null, null, cancellation) is { } model ? new(process, model) : null;

    /// <summary>The steady state that the start leads to, as an average over time.</summary>
    public KernelLongRun LongRun(double tolerance = 1e-8) =>
        (SubordinatedSolutions.AreMany(model) ? RegenerationCycle.LongRun(model, process.StateCount) : null)
        ?? new EmbeddedChain(model, SubordinatedSolutions.Of(model)).LongRun(process.StateCount, tolerance);

    /// <summary>Each quantity's expected value at a time, just after any step there. Work is kept for the next call with the same list.</summary>
    public Estimate[] Transient(IReadOnlyList<Quantity> quantities, double t, double tolerance = 1e-8) => Invert(quantities, t, accumulated: false, tolerance);

    /// <summary>Each quantity's expected integral from 0 to a time.</summary>
    public Estimate[] Accumulated(IReadOnlyList<Quantity> quantities, double t, double tolerance = 1e-8) => Invert(quantities, t, accumulated: true, tolerance);

    /// <summary>The chance that the reward earned by time t is at most x.</summary>
    /// <param name="rates">The reward per unit time in each state, of either sign.</param>
    /// <param name="t">The time.</param>
    /// <param name="x">The amount.</param>
    /// <param name="tolerance">The error to aim for.</param>
    public Estimate RewardCdf(double[] rates, double t, double x, double tolerance = 1e-8)
    {
        double[] levels = [.. model.Lift(rates).Distinct().Order()];
        double gained = x - (levels[0] * t), lost = (levels[^1] * t) - x, slack = Policy.SameInstant * Math.Abs(x);
        if (lost <= slack || gained < -slack)
        {
            return Estimate.Exact(lost <= slack ? 1 : 0);
        }

        if (!rates.AsSpan().SequenceEqual(byRates.Rates))
        {
            byRates = ([.. rates], LumpedProcess.Of(process, [rates], null, model.Cancellation));
        }

        FirstPassage Passage(Func<double, double> speed, double work) =>
            FirstPassage.ToCompletion(byRates.Merged?.Process ?? process, new(Array.ConvertAll(byRates.Merged?.Lift(rates) ?? rates, rate => Math.Max(0, speed(rate))), new Deterministic(work)), tolerance, model.Cancellation)!;

        // With two rates, either the reward or its shortfall can be a job; one whose working states have no clocks needs a single inversion.
        if (levels.Length == 2 && gained > slack && !process.IsMarkov && model.Origins.All(state => rates[state] == levels[0] || process.RunningClocks(state).Length == 0))
        {
            return (Estimate.Exact(1) - Passage(rate => rate - levels[0], gained).CdfBefore(t)).Within(0, 1);
        }

        return Passage(rate => levels[^1] - rate, gained <= slack ? (levels[^1] - levels[0]) * t : lost).Cdf(t);
    }

    private Estimate[] Invert(IReadOnlyList<Quantity> quantities, double t, bool accumulated, double tolerance)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(t);
        double[][] weights = [.. quantities.Select(quantity => model.Lift(quantity.Weights))];
        if (!inverters.TryGetValue((quantities, accumulated), out var inverter))
        {
            var merged = LumpedProcess.Of(process, quantities.Select(quantity => quantity.Weights), null, model.Cancellation);
            var smaller = merged is null ? null : RenewalModel.Of(merged.Process, null, null, model.Cancellation);
            var readings = smaller is null ? weights : quantities.Select(quantity => smaller.Lift(merged!.Lift(quantity.Weights)));
            var rewards = new RewardStructure(Array.ConvertAll((smaller ?? model).Origins, _ => new RewardRate(1)));
            inverters[(quantities, accumulated)] = inverter = new RenewalEquation(smaller ?? model, rewards, [.. readings.Select(own => new Reading(own, accumulated ? 1 : 0))]).Inverter();
        }

        double span = accumulated ? t : 1;
        double Goal(int output, double value) => tolerance / 2 * Math.Max(Math.Abs(value), quantities[output].Relative ? 0 : Math.Min(1, span));
        var found = span == 0 ? Array.ConvertAll(weights, _ => Estimate.Exact(0)) : inverter.At(new(t), Goal) ?? throw OutOfReachException.TooCostly();
        return Array.TrueForAll(found, value => double.IsFinite(value.Error))
            ? [.. found.Zip(weights, (value, own) => value.Within(own.Min() * span, own.Max() * span))]
            : throw OutOfReachException.TooCostly();
    }
}
