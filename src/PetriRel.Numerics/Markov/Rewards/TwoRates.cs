namespace PetriRel.Numerics.Markov.Rewards;

/// <summary>Accumulated reward where there are two rates, so that it is the time spent in a set. Three methods take turns, with ever more work allowed.</summary>
internal sealed class TwoRates(RewardProblem problem, ISet<string> methods)
{
    private static readonly double[] Works = [3e7, 3e8, 3e9, RewardProblem.MaxWork];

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
        var best = RewardProblem.OutOfReach;
        foreach (double work in Works)
        {
            foreach (bool highIsMain in (ReadOnlySpan<bool>)[highFirst, !highFirst])
            {
                var (side, mainTime, otherTime) = highIsMain ? (sides[1].Value, timeHigh, timeLow) : (sides[0].Value, timeLow, timeHigh);
                foreach (var (found, method) in Attempts(side.Chain, side.Walk, mainTime, otherTime, work))
                {
                    if (found is { } wins && wins.Error < best.Error)
                    {
                        best = highIsMain ? wins : Estimate.Exact(1) - wins;
                        methods.Add(method);
                    }

                    // More work does not shrink rounding, and no method has less of it than this.
                    if (best.Error <= Math.Max(problem.Accuracy.Tolerance, work == Works[0] ? 1e-12 : 1e-9))
                    {
                        return best;
                    }
                }
            }
        }

        return best;
    }

    /// <summary>Each method's chance that the main set's time is used up first; null where that takes more work than allowed.</summary>
    private IEnumerable<(Estimate?, string)> Attempts(SplitChain chain, VisitWalk walk, double mainTime, double otherTime, double maxWork)
    {
        double mainVisits = chain.MainRate * mainTime, otherVisits = chain.OtherRate * otherTime;
        if (otherVisits <= PoissonWeights.MaxMean / 2)
        {
            var allowance = problem.Poisson(otherVisits);
            double error = allowance.Tail + allowance.RelativeError + problem.RateEffect(mainVisits + otherVisits);
            yield return (walk.Wins(mainVisits, allowance, maxWork)?.Widened(error), "counting visits under uniformization");
            yield return (new VisitSquaring(chain, allowance, maxWork).Wins(mainVisits)?.Widened(error), "squaring of visit counts");
        }

        // Its error is only an estimate, so the others have the first try.
        if (maxWork > Works[0] && mainVisits < 1e18)
        {
            yield return (new SojournTransform(chain, mainTime, otherTime).Wins(maxWork), "Laplace inversion of the time in a set");
        }
    }
}
