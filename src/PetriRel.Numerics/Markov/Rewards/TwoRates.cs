namespace PetriRel.Numerics.Markov.Rewards;

/// <summary>
/// A chain split into two sets, each uniformized at its own rate. Spending a time a in the main set before a time b in the other is then
/// a race between two independent Poisson numbers of visits. Only the visits to the other set need counting.
/// </summary>
internal sealed class SplitChain
{
    public SplitChain(RewardProblem problem, double mainLevel)
    {
        Problem = problem;
        IsMain = Array.ConvertAll(problem.Rates, rate => rate == mainLevel);
        double Fastest(bool main) => problem.Outflows.Where((_, state) => IsMain[state] == main).Max();
        (MainRate, OtherRate) = (Fastest(main: true), Fastest(main: false));
    }

    public RewardProblem Problem { get; }

    public bool[] IsMain { get; }

    public double MainRate { get; }

    public double OtherRate { get; }

    /// <summary>The chance that a visit to a state is followed by another to it.</summary>
    public double Stay(int state) => Problem.Outflows[state] == 0 ? 1 : (RateOf(state) - Problem.Outflows[state]) / RateOf(state);

    /// <summary>The chance that a visit to a state is followed by one of its moves.</summary>
    public double Chance(int state, int edge) => Problem.Moves.Targets[edge] == state ? 0 : Problem.Moves.Rates[edge] / RateOf(state);

    private double RateOf(int state) => IsMain[state] ? MainRate : OtherRate;
}

/// <summary>Accumulated reward where there are two rates, so that it is the time spent in a set. Two methods take turns, with ever more work allowed.</summary>
internal sealed class TwoRates(RewardProblem problem, ISet<string> methods)
{
    private const double FirstWork = 2e7, Growth = 8;

    private readonly Lazy<(SplitChain Chain, VisitWalk Walk)>[] sides = [.. problem.Levels.Select(level => new Lazy<(SplitChain, VisitWalk)>(() =>
    {
        var split = new SplitChain(problem, level);
        return (split, new VisitWalk(split));
    }))];

    /// <summary>P(Y(t) &gt; x) for an amount strictly between the least and the most.</summary>
    public Estimate Exceeds(double t, double x)
    {
        double low = problem.Levels[0], high = problem.Levels[1];
        double timeHigh = Math.FusedMultiplyAdd(-low, t, x) / (high - low), timeLow = Math.FusedMultiplyAdd(high, t, -x) / (high - low);
        var both = sides[1].Value.Chain;

        // Either set can be the main one; one that is entered in short bursts is cheap to count.
        bool highFirst = both.MainRate * timeHigh >= both.OtherRate * timeLow;
        for (double work = FirstWork; ; work = Math.Min(Growth * work, RewardProblem.MaxWork / 4))
        {
            foreach (bool highIsMain in (ReadOnlySpan<bool>)[highFirst, !highFirst])
            {
                if (highIsMain && Wins(sides[1].Value, timeHigh, timeLow, work) is { } won)
                {
                    return won;
                }

                if (!highIsMain && Wins(sides[0].Value, timeLow, timeHigh, work) is { } lost)
                {
                    return Estimate.Exact(1) - lost;
                }
            }

            if (work == RewardProblem.MaxWork / 4)
            {
                return RewardProblem.OutOfReach;
            }
        }
    }

    /// <summary>The chance that the main set's time is used up first; null if that takes more work than allowed.</summary>
    private Estimate? Wins((SplitChain Chain, VisitWalk Walk) side, double mainTime, double otherTime, double maxWork)
    {
        double mainVisits = side.Chain.MainRate * mainTime, otherVisits = side.Chain.OtherRate * otherTime;
        if (otherVisits > PoissonWeights.MaxMean / 2)
        {
            return null;
        }

        var allowance = problem.Poisson(otherVisits);
        var (found, method) = side.Walk.Wins(mainVisits, allowance, maxWork) is { } walked
            ? (walked, "counting visits under uniformization")
            : (new VisitSquaring(side.Chain, allowance, maxWork).Wins(mainVisits), "squaring of visit counts");
        if (found is not null)
        {
            methods.Add(method);
        }

        return found?.Widened(allowance.Tail + allowance.RelativeError + problem.RateEffect(mainVisits + otherVisits));
    }
}
