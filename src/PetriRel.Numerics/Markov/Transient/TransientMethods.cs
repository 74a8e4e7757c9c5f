using PetriRel.Numerics.Markov.Elimination;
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
    "implicit-steps", "implicit steps", "Steps through a large stiff chain by a series in its resolvent, whose residual bounds the error.")
{
    protected override IEnumerable<Offer<Estimate[]>> OffersFor(TransientPoint point, Planner planner)
    {
        var (problem, t) = (point.Problem, point.Horizon.Time);
        Estimate[]? Step(EliminationPlan plan)
        {
            // A small value's error is bounded for a horizon, and the bound is loose for much earlier times.
            double horizon = problem.Observed.Any(observed => observed.Relative) ? Math.Pow(64, Math.Ceiling(Math.Log(t, 64))) : double.MaxValue;
            var runs = problem.Workspace.Get(() => new Dictionary<double, LaguerreSteps>());
            var steps = runs.TryGetValue(horizon, out var known) ? known : runs[horizon] = new(problem, plan, horizon);
            return steps.Solve(point.Horizon, Policy.MostCost) ?? planner.GiveUp<Estimate[]>("The horizon is too many steps away.");
        }

        Plan<Estimate[]>? Order() => problem.Workspace.Get(() => PlanOf(problem)) is { } plan
            ? planner.Revised(new Offer<Estimate[]>(Math.Min(LaguerreSteps.WorkFor(problem, plan, t), Policy.MostCost / 2), ErrorKind.Bound, () => Step(plan))
            {
                Leeway = Policy.RoundingLeeway,
            })
            : planner.Decline<Plan<Estimate[]>>("The chain is too large to eliminate.");
        return [new(point.CostWithoutSteps, Order) { Slack = point.StiffSlack }];
    }

    private static EliminationPlan? PlanOf(TransientProblem problem) => problem.Moves.EdgeCount < Policy.MostImplicitFill / 2
        ? MinimumDegree.Plan(problem.Moves, problem.Inflows, Policy.MostImplicitWork, Policy.MostImplicitFill, problem.Accuracy.Cancellation)
        : null;
}
