using PetriRel.Numerics.Planning;
using PetriRel.Planning;
using PetriRel.Reachability.Lumping;

namespace PetriRel.Methods;

internal sealed class LumpingMethod() : Reduction(
    "lumping", "lumping", "Joins the states that the question cannot tell apart, such as those that differ only in which of some like units has failed.")
{
    protected override IEnumerable<Offer<TAnswer>> OffersFor<TAnswer>(ProcessQuestion<TAnswer> question, Planner planner)
    {
        int states = question.Process.StateCount;
        Plan<TAnswer>? Lump(Observation observed)
        {
            int most = planner.IsRequested ? states : (int)(states * Policy.MostLumpedShare);
            if (LumpedProcess.Of(question.Process, observed.Labels, observed.Stop, most, planner.Cancellation) is not { } lumped)
            {
                return planner.Decline<Plan<TAnswer>>("Too few states are alike.");
            }

            var smaller = question.On(lumped.Process, lumped.Members);
            (smaller.IsLumped, smaller.IsExpanded) = (true, question.IsExpanded);
            return planner.Plan(smaller);
        }

        return question.IsLumped ? []
            : question.Observed is not { } observed ? [new("It does not pay for this question.")]
            : states > Policy.MostLumpedStates ? [new("There are too many states to compare.")]
            : states <= Policy.LeastLumpedStates && !planner.IsRequested ? [new("There are few states as it is.")]
            : [new(0, () => Lump(observed)) { Replaces = true }];
    }
}
