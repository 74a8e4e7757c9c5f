using PetriRel.Numerics.Planning;

namespace PetriRel.Numerics.Markov.Transient;

/// <summary>Munsky and Khammash, "The finite state projection algorithm for the solution of the chemical master equation".</summary>
internal sealed class FiniteStateProjection() : Method<EvolutionQuestion, Expected>(MethodName, Phrase, Purpose)
{
    public const string MethodName = "finite-state-projection", Phrase = "finite state projection";
    public const string Purpose = "Solves a large chain on its likely states, and adds the chance of leaving them to the error.";
    public const string TooSmall = "The chain is small enough to solve whole.", TooWide = "More than half of the states matter.";

    public override IEnumerable<Type> Asks(Type question) => [typeof(TransientPoint)];

    protected override IEnumerable<Offer<Expected>> OffersFor(EvolutionQuestion question, Planner planner) =>
    [
        LikelyStates.MayPay(question.Chain.Moves)
            ? new(question.Chain.StateCount / 2.0, ErrorKind.Bound, () => new Projection(question, planner).Answer)
            : Declined(TooSmall),
    ];

    /// <summary>The present part of the chain. It grows until the chance of leaving it is negligible.</summary>
    private sealed class Projection
    {
        private readonly IReadOnlyList<Quantity> quantities;
        private readonly double[] largest;
        private readonly Accuracy accuracy;
        private readonly IEnumerator<ChainPart> parts;
        private ChainPart? part;
        private (double Time, double Chance) escape = (-1, 1);

        // The chance of escape that a smaller part's values allowed. A larger part that exceeds it is dropped early.
        private (double Time, double Chance) needed = (-1, 1);

        public Projection(EvolutionQuestion question, Planner planner)
        {
            (quantities, accuracy) = (question.Quantities, new(question.Tolerance, planner));
            largest = [.. quantities.Select(quantity => Math.Max(quantity.Weights.Max(), -quantity.Weights.Min()))];
            parts = LikelyStates.Parts(question.Chain, question.Initial, quantities, new(question.Tolerance / 2, planner)).GetEnumerator();
            TakeNextPart();
        }

        public Estimate[]? Answer(double t, bool accumulated)
        {
            for (; part is not null; TakeNextPart())
            {
                if (OnPart(part, t, accumulated) is { } found)
                {
                    return found;
                }
            }

            return accuracy.Planner.GiveUp<Estimate[]>(TooWide);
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
}
