using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Planning;
using PetriRel.Reachability;

namespace PetriRel.Methods;

internal sealed class WholeGraph() : Method<GraphQuestion, ExploredSpace>(MethodName, "", "Explores every marking that the net can reach.")
{
    public const string MethodName = "reachability-graph";

    protected override IEnumerable<Offer<ExploredSpace>> OffersFor(GraphQuestion question, Planner planner) =>
        [new(0, ErrorKind.Bound, () => Explore(question, planner))];

    private static ExploredSpace? Explore(GraphQuestion question, Planner planner)
    {
        try
        {
            return new(question.Whole(), 0);
        }
        catch (TooManyMarkingsException problem) when (problem.IsUnbounded)
        {
            return planner.GiveUp<ExploredSpace>("The net is unbounded.");
        }
    }
}

internal sealed class StateSpaceTruncation() : Method<GraphQuestion, ExploredSpace>(
    "state-space-truncation", "a truncated state space",
    "Explores an unbounded net until the chance of leaving that part in the time that matters is negligible.")
{
    private const int FirstDepth = 16;

    protected override IEnumerable<Offer<ExploredSpace>> OffersFor(GraphQuestion question, Planner planner) =>
        [question is { Horizon: null, Ends: null } ? Declined("The question has no horizon.") : new(1, ErrorKind.Bound, () => Explore(question, planner))];

    private static ExploredSpace? Explore(GraphQuestion question, Planner planner)
    {
        for (int depth = FirstDepth; ; depth += depth / 2)
        {
            var space = question.ToDepth(depth);
            var part = ProcessPart.Whole(space.Process).EndingAt(question.Ends?.Invoke(space), null, planner.Cancellation);
            bool[] frontier = [.. part.Lift(space.Frontier()).Zip(part.IsEnd, (isFrontier, isEnd) => isFrontier && !isEnd)];
            if (!frontier.Contains(true))
            {
                return new(space, 0) { HoldsEveryPath = true };
            }

            if (space.Count > Policy.MostTruncatedStates && !(question.Horizon is not null && part.Process.IsMarkov))
            {
                return planner.GiveUp<ExploredSpace>("Too many markings matter.");
            }

            // Only the size of this chance matters, so its methods are left out of the plan.
            var leaving = new PassageQuestion(part.Process, frontier, 1e-2);
            if (question.Horizon is { } horizon && FirstPassage.Of(leaving, MethodList.Catalog.NewPlanner(planner.Cancellation)).Cdf(horizon) is var missed
                && missed.Value + missed.Error <= question.AllowedMiss)
            {
                return new(space, missed.Value + missed.Error);
            }
        }
    }
}
