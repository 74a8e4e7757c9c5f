using PetriRel.Numerics.Markov;

namespace PetriRel.Numerics.Rewards;

/// <summary>
/// Follows the joint chances of the state and the number of visits outside the main set, step by step, after de Souza e Silva and Gail.
/// Only the states and counts that matter are kept, and what is dropped goes into the error.
/// </summary>
internal sealed class VisitWalk(SplitChain split)
{
    // Rounding grows with the steps, so longer walks are left to squaring.
    private const double MaxSteps = 4e6;

    private readonly RewardProblem problem = split.Problem;
    private Table? known;

    /// <summary>Null if it takes more work than allowed.</summary>
    /// <param name="mainVisits">The mean number of visits that use up the main set's time.</param>
    /// <param name="allowance">The number that fit into the other set's.</param>
    /// <param name="maxWork">The work allowed.</param>
    public Estimate? Wins(double mainVisits, PoissonWeights allowance, double maxWork)
    {
        if (mainVisits > MaxSteps)
        {
            return null;
        }

        var needed = problem.Poisson(mainVisits);
        var table = known;
        if (table is null || table.FirstMain > needed.First || table.LastMain < needed.Last || table.LastOther < allowance.Last)
        {
            // A question that outgrows the table is likely to be followed by a larger one.
            static int Grown(int? had, int wanted) =>
                had is null || had > 2 * wanted ? wanted : had >= wanted ? had.Value : Math.Max(wanted, had.Value * 3 / 2);
            int lastMain = Grown(table?.LastMain, needed.Last), lastOther = Grown(table?.LastOther, allowance.Last);
            bool keepAll = (double)lastMain * lastOther < RewardProblem.MaxKept / 4;
            if ((table = keepAll ? Walk(0, lastMain, lastOther, maxWork) : Walk(needed.First, needed.Last, allowance.Last, maxWork)) is null)
            {
                return null;
            }

            known = table;
        }

        var sum = default(CompensatedSum);
        for (int step = Math.Max(0, needed.First - table.FirstMain); step < table.Rows.Count; step++)
        {
            var (first, chances) = table.Rows[step];
            int visits = table.FirstMain + step;
            for (int other = Math.Max(first, visits - needed.Last); other < first + chances.Length && other <= visits - needed.First; other++)
            {
                sum.Add(chances[other - first] * needed[visits - other] * allowance.Above(other - 1));
            }
        }

        return new(sum.Value, table.Error + needed.Tail + needed.RelativeError, ErrorKind.Bound);
    }

    private Table? Walk(int firstMain, int lastMain, int lastOther, double maxWork)
    {
        var counts = new VisitCounts(split, problem.Accuracy.Tolerance / (3 * ((double)lastMain + lastOther + 1)));
        List<(int, double[])> rows = [];
        double work = 0, stored = 0;
        for (int step = 0; counts.Width > 0; step++)
        {
            problem.Accuracy.Cancellation.ThrowIfCancellationRequested();
            if (stored + (2.0 * problem.Moves.Count * counts.Width) > RewardProblem.MaxKept)
            {
                return null;
            }

            int first = counts.First;
            var (inMainSet, stepWork) = counts.Step(step + 1 - lastMain, lastOther + 1);
            if (step >= firstMain)
            {
                rows.Add((first, inMainSet.ToArray()));
                stored += inMainSet.Length;
            }

            if ((work += stepWork) + (stepWork * Math.Max(0, lastMain - step) / 2) > maxWork)
            {
                return null;
            }
        }

        return new(firstMain, lastMain, lastOther, rows, counts.Error + (problem.Moves.Count * Estimate.RoundingUnit));
    }

    /// <summary>After each step from the first that is kept: the chance of being in the main set, by the number of visits to the other.</summary>
    private sealed record Table(int FirstMain, int LastMain, int LastOther, List<(int First, double[] Chances)> Rows, double Error);
}
