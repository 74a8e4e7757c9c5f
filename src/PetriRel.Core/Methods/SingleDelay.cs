using PetriRel.Numerics;
using PetriRel.Numerics.Distributions;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;

namespace PetriRel.Methods;

/// <summary>A unit that is never repaired needs no transform. Plants and fault trees are made of many of them.</summary>
internal sealed class SingleDelay() : Method<TransientQuestion, TransientValues>(
    "single-delay", "the delay's own cdf", "Reads the state at a time off the cdf, where one delay leads from the start to an end.")
{
    protected override IEnumerable<Offer<TransientValues>> OffersFor(TransientQuestion question, Planner planner)
    {
        var process = question.Process;
        List<Move> moves = process is { StateCount: 2, Initial: [{ State: 0 }], RowStart: [0, 1, 1] } ? [.. process.Moves(0)] : [];
        return
        [
            moves is [{ Target: 1, Clock: not Move.Exponential and var clock }] && process.Clocks[clock].Delay is { FixedValue: null } delay
                && question.Accumulated.Count == 0
                ? new(0, ErrorKind.Estimate, () => (t, _) => [.. question.Instant.Select(quantity => At(delay, t, quantity, clock))])
                : Declined("The net is not one delay, or an integral is wanted."),
        ];
    }

    private static Estimate At(Distribution delay, double t, Quantity quantity, int clock)
    {
        // The rounding of t and of the delay's parameters moves a value by its slope.
        double density = t > 0 ? delay.Density(t) : 0, moved = 64 * Estimate.RoundingUnit * t * density;
        Estimate Term(double weight, double value, double error) =>
            weight == 0 ? Estimate.Exact(0) : Estimate.Exact(weight) * new Estimate(value, (2e-13 * value) + error + (t > 0 ? 1e-290 : 0), ErrorKind.Estimate);
        return Term(quantity.Weights[0], delay.Survival(t), moved) + Term(quantity.Weights[1], delay.Cdf(t), moved)
            + Term(quantity.PerFiring?[clock]?[0] ?? 0, density, 1e-11 * density);
    }
}
