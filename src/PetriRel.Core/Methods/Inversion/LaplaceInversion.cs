using PetriRel.Numerics;
using PetriRel.Numerics.Planning;
using PetriRel.Numerics.Transforms.Integration;
using PetriRel.Numerics.Transforms.Inversion;

namespace PetriRel.Methods.Inversion;

/// <summary>
/// Inversion of the stored kernel. It offers several ways to split steps and kinks off as shifts.
/// Few shifts are cheap and exact. Many are dear, but by then the function is often smooth enough to invert whole.
/// </summary>
internal sealed class LaplaceInversion : MultiMethod
{
    private const string TooLong = "It would take too long.";

    private static readonly Way[] Ways =
    [
        new(Splitting.All, Policy.FewShifts, 3e8, 1e8),
        new(Splitting.Steps, Policy.MostShifts, 5e8, 2e8),
        new(Splitting.Steps, Policy.FewShifts, 1e9, 1e8, OnlyLong: true),
        new(Splitting.None, 1, Policy.MostInversionCost, 1e8),
        new(Splitting.All, Policy.MostKinkShifts, 3e9, 5e8),
        new(Splitting.Steps, Policy.MostShifts, Policy.MostInversionCost, 2e9),
        new(Splitting.None, 1, Policy.MostInversionCost, 4e9),
    ];

    public LaplaceInversion()
        : base("laplace-inversion", "Laplace inversion", "Inverts the transform of a stored kernel, with steps and kinks as exact shifts where that pays.")
    {
        Takes<InversionPoint, Attempt>(AtPoint);
        Takes<WorkStepsQuestion, List<ShiftedTerm>>(WorkSteps);
    }

    private static IEnumerable<Offer<Attempt>> AtPoint(InversionPoint point, Planner planner)
    {
        var progress = new Progress();
        double cost = Policy.CheapEvaluation;
        foreach (var way in Ways)
        {
            // A matrix-free answer within twice its goal is not worth an elimination at every point.
            yield return new(cost += way.Effort, ErrorKind.Estimate, () => best => Invert(point, way, best, progress, planner))
            {
                Slack = point.Inverter.IsDear(point.Query) ? 2 : 1,
            };
        }
    }

    private static Estimate[]? Invert(InversionPoint point, Way way, IReadOnlyList<Estimate>? best, Progress progress, Planner planner)
    {
        var (query, inverters) = (point.Query, point.Inverter.Workspace.Get(() => new ShiftedInverters(point.Inverter.Equation, point.Inverter.Derive)));
        if (way.Effort > progress.UsefulEffort || !inverters.AddsShifts(way.Splitting))
        {
            return null;
        }

        // An error this wide is within quick reach of a simulation.
        double mostCost = point.Goal(0, 0) is >= 5e-4 and < 1 ? Math.Min(way.MostCost, Policy.MostInversionCost / 10) : way.MostCost;
        if (inverters.For(way.Splitting, query, way.OnlyLong) is not { } own
            || own.Transform.Shifts.Count > way.MostShifts || own.Transform.Cost > mostCost / 200 || own.CostOf(query) > mostCost)
        {
            return planner.Decline<Estimate[]>(TooLong);
        }

        // The last two digits are not worth a long wait.
        if (own.FurtherCostOf(query) > mostCost / 5 && best is not null && point.IsMetBy(best, 100))
        {
            return planner.Decline<Estimate[]>(TooLong);
        }

        var inverter = (way.OnlyLong ? [] : inverters.Covering(way.Splitting, query)).Prepend(own).MinBy(other => other.FurtherCostOf(query))!;
        if (!inverter.Covers(query, mostCost))
        {
            return planner.Decline<Estimate[]>("The net may oscillate too fast for the terms that can be afforded.");
        }

        var found = inverter.At(query, point.Goal, way.Effort);

        // No effort gets past the rounding. Shifted steps leave the least of it: kinks cancel, and an unshifted step spreads its rounding.
        bool hasAllSteps = way is { Splitting: Splitting.Steps, OnlyLong: false };
        if (inverter.IsDownToRounding && (hasAllSteps || found.All(output => output.Error <= 1e-11 * Math.Abs(output.Value))))
        {
            progress.UsefulEffort = 1e9;
        }

        // What a few shifts leave rough at their full effort is no smoother without them.
        if (hasAllSteps && way.MostCost == Policy.MostInversionCost && own.Transform.Shifts.Count <= Policy.FewShifts
            && point.IsMetBy(best?.Zip(found, (a, b) => a.Better(b)).ToList() ?? [.. found], 1e4))
        {
            progress.UsefulEffort = 0;
        }

        return found;
    }

    private static IEnumerable<Offer<List<ShiftedTerm>>> WorkSteps(WorkStepsQuestion question, Planner planner)
    {
        List<ShiftedTerm>? Invert(Splitting splitting, int mostShifts) =>
            question.Equation.Expand(splitting, new(question.Work, question.Until), mostShifts) is { } transform
            && new Inverter(transform.WithOnly(new(question.Speed, 1)), false, planner.Cancellation) is var inverter
            && inverter.CostOf(question.Query) <= Policy.MostInversionCost
                ? ShiftedTerm.Of(inverter.ByShift(question.Query, (_, _) => question.Tolerance / 4, 3e8))
                : planner.Decline<List<ShiftedTerm>>(TooLong);
        return
        [
            new(Policy.MostInversionCost / 2, ErrorKind.Estimate, () => Invert(Splitting.Steps, Policy.MostShifts)),
            new(Policy.MostInversionCost, ErrorKind.Estimate, () => Invert(Splitting.All, Policy.MostKinkShifts / 3)),
        ];
    }

    /// <param name="Splitting">What is split off.</param>
    /// <param name="MostShifts">The most shifts that this may give.</param>
    /// <param name="MostCost">The most that the first terms may cost.</param>
    /// <param name="Effort">The most that may be spent on further terms.</param>
    /// <param name="OnlyLong">Whether delays that are short against the horizon stay unsplit.</param>
    private sealed record Way(Splitting Splitting, int MostShifts, double MostCost, double Effort, bool OnlyLong = false);

    /// <summary>What the earlier offers for a point have shown about the later ones.</summary>
    private sealed class Progress
    {
        public double UsefulEffort { get; set; } = double.PositiveInfinity;
    }
}
