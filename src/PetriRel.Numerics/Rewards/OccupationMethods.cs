using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Planning;

namespace PetriRel.Numerics.Rewards;

/// <summary>
/// A method for two reward rates, where the reward is the time spent in a set. Of the two sets, one is the main one:
/// the method finds the chance that the main set's time is used up before the other's.
/// </summary>
internal abstract class OccupationMethod(string name, string title, string summary, ErrorKind kind) : Method<ExceedancePoint, Estimate[]>(name, title, summary)
{
    protected sealed override IEnumerable<Offer<Estimate[]>> OffersFor(ExceedancePoint point, Planner planner)
    {
        var (problem, t, x) = point;
        if (problem.Levels is not [var low, var high])
        {
            yield return Declined("There are more than two reward rates.");
            yield break;
        }

        var sides = problem.Workspace.Get(() => Array.ConvertAll(problem.Levels, level => new Lazy<Side>(() => new(new(problem, level)))));
        double timeHigh = Math.FusedMultiplyAdd(-low, t, x) / (high - low), timeLow = Math.FusedMultiplyAdd(high, t, -x) / (high - low);
        Estimate[]? Exceeds(bool highIsMain, double work) =>
            (highIsMain ? Wins(sides[1].Value, timeHigh, timeLow, work) : Estimate.Exact(1) - Wins(sides[0].Value, timeLow, timeHigh, work)) is { } chance
                ? [chance]
                : planner.GiveUp<Estimate[]>("It would take too long.");

        // A set that is entered in short bursts is cheap to count, so the other is tried as the main one first.
        bool highFirst = sides[1].Value.Chain.MainRate * timeHigh >= sides[1].Value.Chain.OtherRate * timeLow;

        // A method whose error is an estimate leaves the first round to the bounds. A longer round has more rounding, and seldom gets below 1e-9.
        foreach (double work in Policy.OccupationWorks.Skip(kind == ErrorKind.Bound ? 0 : 1))
        {
            double slack = work == Policy.OccupationWorks[0] ? 1 : Math.Max(1, 1e-9 / Math.Max(problem.Accuracy.Tolerance, 1e-12));
            yield return new(work, kind, () => Exceeds(highFirst, work)) { Slack = slack };
            yield return new(1.5 * work, kind, () => Exceeds(!highFirst, work)) { Slack = slack };
        }
    }

    /// <summary>Null where that takes more work than allowed.</summary>
    protected abstract Estimate? Wins(Side side, double mainTime, double otherTime, double maxWork);

    /// <summary>Weighs the visits to the other set by the Poisson count of those that fit into its time.</summary>
    protected static Estimate? ByVisits(SplitChain chain, double mainTime, double otherTime, Func<double, PoissonWeights, Estimate?> wins)
    {
        double mainVisits = chain.MainRate * mainTime, otherVisits = chain.OtherRate * otherTime;
        return otherVisits <= PoissonWeights.MaxMean / 2 && chain.Problem.Poisson(otherVisits) is var allowance
            ? wins(mainVisits, allowance)?.Widened(allowance.Tail + allowance.RelativeError + chain.Problem.RateEffect(mainVisits + otherVisits))
            : null;
    }

    /// <summary>The chain with one of its sets as the main one, and the steps taken so far.</summary>
    protected sealed record Side(SplitChain Chain)
    {
        public VisitWalk Walk { get; } = new(Chain);
    }
}

internal sealed class VisitCounting() : OccupationMethod(
    "visit-counting", "counting visits under uniformization", "Finds the time in a set by counting the uniformized chain's visits to it.", ErrorKind.Bound)
{
    protected override Estimate? Wins(Side side, double mainTime, double otherTime, double maxWork) =>
        ByVisits(side.Chain, mainTime, otherTime, (visits, allowance) => side.Walk.Wins(visits, allowance, maxWork));
}

internal sealed class VisitSquaringMethod() : OccupationMethod(
    "visit-squaring", "squaring of visit counts", "Finds the time in a set of a small stiff chain by squaring the matrix of visit counts.", ErrorKind.Bound)
{
    protected override Estimate? Wins(Side side, double mainTime, double otherTime, double maxWork) =>
        ByVisits(side.Chain, mainTime, otherTime, (visits, allowance) => new VisitSquaring(side.Chain, allowance, maxWork).Wins(visits));
}

internal sealed class SojournInversion() : OccupationMethod(
    "sojourn-inversion", "Laplace inversion of the time in a set", "Inverts the transform of the time that a small chain spends in a set.", ErrorKind.Estimate)
{
    protected override Estimate? Wins(Side side, double mainTime, double otherTime, double maxWork) =>
        side.Chain.MainRate * mainTime < 1e18 ? new SojournTransform(side.Chain, mainTime, otherTime).Wins(maxWork) : null;
}

internal sealed class SericolaRecursion() : Method<ExceedancePoint, Estimate[]>(
    "sericola-recursion", "Sericola's recursion for accumulated reward", "Finds the distribution of a chain's accumulated reward, for any number of rates.")
{
    // With two rates the methods above do the same with less work.
    protected override IEnumerable<Offer<Estimate[]>> OffersFor(ExceedancePoint point, Planner planner) =>
    [
        point.Problem.Levels.Length == 2 && !planner.IsRequested
            ? Declined("There are only two reward rates.")
            : new(RewardProblem.MaxWork, ErrorKind.Bound, () =>
                point.Problem.Workspace.Get(() => new ManyRates(point.Problem)).Exceeds(point.Time, point.Amount) is { } chance
                    ? [chance]
                    : planner.Decline<Estimate[]>("It would take too long.")),
    ];
}
