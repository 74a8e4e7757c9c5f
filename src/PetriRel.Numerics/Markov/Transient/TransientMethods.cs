using PetriRel.Numerics.Planning;

namespace PetriRel.Numerics.Markov.Transient;

/// <summary>
/// A chain that settles needs far fewer steps than its horizon suggests, so stepping is offered in growing rounds, each going on from the last.
/// </summary>
internal sealed class UniformizationMethod() : Method<TransientPoint, Estimate[]>(
    "uniformization", "uniformization", "Steps a chain at a Poisson rate, until the horizon or until it has provably settled.")
{
    protected override IEnumerable<Offer<Estimate[]>> OffersFor(TransientPoint point, Planner planner)
    {
        var steps = point.Problem.Workspace.Get(() => new Uniformization(point.Problem));
        double needed = steps.WorkFor(point.Horizon.Time), first = point.CostWithoutSteps;
        double most = point.IsSmall && !planner.IsRequested ? Math.Max(first, Policy.MostSmallChainSteps) : Policy.MostCost;
        for (double round = first; ; round = Math.Min(most, 4 * round))
        {
            // A round that cannot reach the horizon only hopes that the chain settles, and gets a quarter of the work.
            double work = needed <= round ? Policy.MostCost : round / 4;
            Estimate[]? Step() =>
                steps.Solve(point.Horizon, work) ?? planner.GiveUp<Estimate[]>("The horizon is too many steps away, and the chain has not settled.");
            yield return new(Math.Min(needed, round), ErrorKind.Bound, Step) { Slack = round == first ? 1 : point.StiffSlack };
            if (needed <= round || round >= most)
            {
                yield break;
            }
        }
    }
}

internal sealed class SquaringMethod() : Method<TransientPoint, Estimate[]>(
    "matrix-squaring", "matrix squaring", "Squares a small chain's transition matrix up to the horizon, however stiff the chain is.")
{
    protected override IEnumerable<Offer<Estimate[]>> OffersFor(TransientPoint point, Planner planner)
    {
        Estimate[]? Square() => point.Problem.Workspace.Get(() => new Squaring(point.Problem)).Solve(point.Horizon)
            ?? planner.GiveUp<Estimate[]>("The horizon is too far for its rounding.");
        return [point.IsSmall ? new(point.CostWithoutSteps, ErrorKind.Bound, Square) : Declined($"The chain has more than {Policy.MostSquaredStates} states.")];
    }
}

internal sealed class ImplicitStepsMethod() : Method<TransientPoint, Estimate[]>(
    "implicit-steps", "extrapolated implicit steps", "Takes implicit Euler steps through a large stiff chain, and extrapolates them.")
{
    protected override IEnumerable<Offer<Estimate[]>> OffersFor(TransientPoint point, Planner planner)
    {
        // Each time costs anew, while uniformization's steps serve all times. So the cost includes that of the earlier times.
        Plan<Estimate[]>? Order() => point.Problem.Workspace.Get(() => ImplicitSteps.For(point.Problem)) is { } steps
            ? planner.Revised(
                new Offer<Estimate[]>(Math.Min(steps.Spent + steps.Work, Policy.MostCost / 2), ErrorKind.Estimate, () => steps.Solve(point.Horizon)))
            : planner.Decline<Plan<Estimate[]>>("The chain is too large to eliminate.");
        return [new(point.CostWithoutSteps, Order) { Slack = point.StiffSlack }];
    }
}
