using PetriRel.Methods.Inversion;
using PetriRel.Methods.Passages;
using PetriRel.Numerics;
using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;
using PetriRel.Renewal.Regeneration;
using PetriRel.Renewal.Transforms;

namespace PetriRel.Methods;

/// <summary>States the Markov renewal equations of a question. Other methods solve them.</summary>
internal sealed class MarkovRenewal : MultiMethod
{
    public MarkovRenewal()
        : base("markov-renewal", "Markov renewal equations", "Solves a semi-Markov or Markov-regenerative net through its kernel.")
    {
        Takes<TransientQuestion, TransientValues>(Transient, typeof(InversionPoint));
        Takes<PassageQuestion, PassageSolution>(Passage, typeof(InversionPoint), typeof(MomentsQuestion), typeof(StepsQuestion));
    }

    private static Offer<PassageSolution>[] Passage(PassageQuestion question, Planner planner) =>
        [new(question.KernelCost, ErrorKind.Estimate, () => question.Renewal(planner) is { } model ? new RenewalPassage(question, model, planner) : null)];

    // On a Markov chain an inversion is no more exact than the chain's own methods.
    private static Offer<TransientValues>[] Transient(TransientQuestion question, Planner planner) =>
    [
        new(question.KernelCost, ErrorKind.Estimate, () => question.Renewal(planner) is { } model ? Invert(question, model, planner) : null)
        {
            Slack = question.Process.IsMarkov ? Policy.LastResort : 1,
        },
    ];

    private static TransientValues Invert(TransientQuestion question, RenewalModel model, Planner planner)
    {
        var time = new RewardStructure(Array.ConvertAll(model.Origins, _ => new RewardRate(1)));
        KernelInverter InverterOf(IReadOnlyList<Quantity> quantities, int integrals) =>
            new(new(model, time, [.. quantities.Select(quantity => new Reading(model.Lift(quantity.Weights), integrals)
            {
                PerFiring = quantity.PerFiring?.Select(prices => prices is null ? null : model.Lift(prices)).ToArray(),
            })]), planner);
        var (instant, summed) = (InverterOf(question.Instant, 0), InverterOf(question.Accumulated, 1));
        return (t, accumulated) =>
        {
            ArgumentOutOfRangeException.ThrowIfNegative(t);
            var (inverter, quantities, span) = accumulated ? (summed, question.Accumulated, t) : (instant, question.Instant, 1);
            double Goal(int output, double value) => question.Tolerance / 2 * Math.Max(Math.Abs(value), quantities[output].Relative ? 0 : Math.Min(1, span));
            var found = span == 0 ? [.. quantities.Select(_ => Estimate.Exact(0))] : inverter.At(new(t), Goal);
            return Array.TrueForAll(found, value => value.HasValue)
                ? [.. found.Zip(inverter.Equation.Readings, (value, own) => own.PerFiring is not null
                    ? value
                    : value.Within(own.Weights.Min() * span, own.Weights.Max() * span))]
                : throw OutOfReachException.TooCostly();
        };
    }
}
