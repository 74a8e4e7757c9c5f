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
    "state-space-truncation", "a truncated state space", "Explores an unbounded Markov net until the chance of leaving that part by the horizon is negligible.")
{
    private const int FirstDepth = 16;

    protected override IEnumerable<Offer<ExploredSpace>> OffersFor(GraphQuestion question, Planner planner) =>
        [question.Horizon is { } horizon ? new(1, ErrorKind.Bound, () => Explore(question, horizon, planner)) : Declined("The question has no horizon.")];

    private static ExploredSpace? Explore(GraphQuestion question, double horizon, Planner planner)
    {
        for (int depth = FirstDepth; ; depth += depth / 2)
        {
            var space = question.ToDepth(depth);
            if (!space.Process.IsMarkov)
            {
                return planner.Decline<ExploredSpace>("The net has delays that are not exponential.");
            }

            var part = ProcessPart.Whole(space.Process).EndingAt(question.Ends?.Invoke(space), null, planner.Cancellation);
            bool[] frontier = [.. part.Lift(space.Frontier()).Zip(part.IsEnd, (isFrontier, isEnd) => isFrontier && !isEnd)];

            // Only the size of this chance matters.
            var missed = part.Process.ToMarkovChain().PassageTo(part.Process.InitialVector(), frontier, 1e-4, planner.Cancellation).Cdf(horizon);
            if (missed.Value + missed.Error <= question.AllowedMiss)
            {
                return new(space, missed.Value + missed.Error);
            }
        }
    }
}
