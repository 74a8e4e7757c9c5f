using PetriRel.Numerics.Markov.Transient;
using PetriRel.Numerics.Planning;

namespace PetriRel.Numerics.Rewards;

/// <summary>The finite state projection of an accumulated reward.</summary>
internal sealed class RewardProjection()
    : Method<ExceedanceQuestion, Exceedance>(FiniteStateProjection.MethodName, FiniteStateProjection.Phrase, FiniteStateProjection.Purpose)
{
    public override IEnumerable<Type> Asks(Type question) => [typeof(ExceedancePoint), typeof(TransientPoint)];

    protected override IEnumerable<Offer<Exceedance>> OffersFor(ExceedanceQuestion question, Planner planner)
    {
        (double Horizon, Exceedance? Exceeds) prepared = (0, null);
        Estimate? Exceeds(double t, double x)
        {
            prepared = t <= prepared.Horizon ? prepared : Project(question, Math.Max(t, 2 * prepared.Horizon), planner);
            return prepared.Exceeds?.Invoke(t, x);
        }

        return [LikelyStates.MayPay(question.Chain.Moves)
            ? new(question.Chain.StateCount / 2.0, ErrorKind.Bound, () => Exceeds)
            : Declined(FiniteStateProjection.TooSmall)];
    }

    /// <summary>Leaves out the states that are unlikely to be seen within a horizon.</summary>
    private static (double, Exceedance?) Project(ExceedanceQuestion question, double horizon, Planner planner)
    {
        foreach (var part in LikelyStates.Parts(question.Chain, question.Initial, [], new(0.1, planner)))
        {
            if (part.EscapeBy(horizon, question.Tolerance / 8) is { } escaped)
            {
                double[] rates = part.Select(question.Rates);
                rates[^1] = rates[0];
                var exceeds = (question with { Chain = part.Chain, Initial = part.Initial, Rates = rates }).Solve(planner);
                return (horizon, (t, x) => exceeds(t, x)?.Widened(escaped));
            }
        }

        return (double.PositiveInfinity, planner.GiveUp<Exceedance>(FiniteStateProjection.TooWide));
    }
}
