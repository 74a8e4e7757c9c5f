namespace PetriRel.Numerics.Markov.Rewards;

/// <summary>
/// Follows the joint chances of the state and the number of visits outside the main set, step by step, after de Souza e Silva and Gail.
/// Each state keeps only the counts that matter, and what is dropped goes into the error.
/// </summary>
internal sealed class VisitWalk(SplitChain split)
{
    // Rounding grows with the steps, so longer walks are left to squaring.
    private const double MaxSteps = 4e6;

    /// <summary>The work of a move besides its multiplications.</summary>
    private const int MoveWork = 40;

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
            static int Grown(int? had, int wanted) => had is null || had > 2 * wanted ? wanted : had >= wanted ? had.Value : Math.Max(wanted, had.Value * 3 / 2);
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
        var moves = problem.Moves;
        Counts[] current = new Counts[moves.Count], next = new Counts[moves.Count];
        List<int> active = [.. MarkovChain.Support(problem.Initial)], reached = [];
        active.ForEach(state => current[state] = new() { Chances = [problem.Initial[state]], End = 1 });
        List<(int, double[])> rows = [];
        double steps = (double)lastMain + lastOther + 1, work = 0, dropped = 0, stored = 0;
        double negligible = problem.Accuracy.Tolerance / (16 * steps * moves.Count);
        int step = 0;
        for (; active.Count > 0; step++)
        {
            problem.Accuracy.Cancellation.ThrowIfCancellationRequested();
            double stepWork = 0, held = 0;
            if (step >= firstMain)
            {
                rows.Add(InMainSet(current, active));
                stored += rows[^1].Item2.Length;
            }

            // First the range of counts that each state will receive, then the chances.
            foreach (int state in active)
            {
                int shift = split.IsMain[state] ? 0 : 1, first = current[state].First + shift, end = current[state].End + shift;
                Reserve(state, first, end);
                for (int edge = moves.RowStart[state]; edge < moves.RowStart[state + 1]; edge++)
                {
                    Reserve(moves.Targets[edge], first, end);
                }

                stepWork += (double)(moves.RowStart[state + 1] - moves.RowStart[state] + 2) * (end - first + MoveWork);
            }

            reached.ForEach(state => held += next[state].End - next[state].First);
            work += stepWork;
            if (work + (stepWork * Math.Max(0, lastMain - step) / 4) > maxWork || stored + held > RewardProblem.MaxKept)
            {
                return null;
            }

            reached.ForEach(state => next[state].Open());
            foreach (int state in active)
            {
                int shift = split.IsMain[state] ? 0 : 1;
                next[state].Add(split.Stay(state), current[state], shift);
                for (int edge = moves.RowStart[state]; edge < moves.RowStart[state + 1]; edge++)
                {
                    next[moves.Targets[edge]].Add(split.Chance(state, edge), current[state], shift);
                }

                current[state].End = current[state].First;
            }

            active.Clear();
            foreach (int state in reached)
            {
                dropped += next[state].Trim(step + 1 - lastMain, lastOther + 1, negligible);
                if (next[state].End > next[state].First)
                {
                    active.Add(state);
                }
            }

            reached.Clear();
            (current, next) = (next, current);
        }

        return new(firstMain, lastMain, lastOther, rows, dropped + (step * problem.StepError) + (moves.Count * Estimate.RoundingUnit));

        void Reserve(int state, int first, int end)
        {
            ref var counts = ref next[state];
            if (counts.End == counts.First)
            {
                reached.Add(state);
                (counts.First, counts.End) = (first, end);
            }

            (counts.First, counts.End) = (Math.Min(counts.First, first), Math.Max(counts.End, end));
        }
    }

    private (int First, double[] Chances) InMainSet(Counts[] counts, List<int> active)
    {
        var total = new Counts { First = int.MaxValue };
        var main = active.FindAll(state => split.IsMain[state]);
        main.ForEach(state => (total.First, total.End) = (Math.Min(total.First, counts[state].First), Math.Max(total.End, counts[state].End)));
        if (main.Count == 0)
        {
            return (0, []);
        }

        (total.Chances, total.Origin) = (new double[total.End - total.First], total.First);
        main.ForEach(state => total.Add(1, counts[state], 0));
        return (total.First, total.Chances);
    }

    /// <summary>After each step from the first that is kept: the chance of being in the main set, by the number of visits to the other.</summary>
    private sealed record Table(int FirstMain, int LastMain, int LastOther, List<(int First, double[] Chances)> Rows, double Error);

    /// <summary>One state's chances for the counts from First up to End; the array begins at the count Origin.</summary>
    private struct Counts
    {
        public double[]? Chances;
        public int Origin, First, End;

        public void Open()
        {
            if (Chances is null || Chances.Length < End - First)
            {
                Chances = new double[(End - First) * 5 / 4];
            }

            Origin = First;
            Array.Clear(Chances, 0, End - First);
        }

        public readonly void Add(double factor, in Counts source, int shift) => VectorMath.AddScaled(
            Chances.AsSpan(source.First + shift - Origin, source.End - source.First), factor, source.Chances.AsSpan(source.First - source.Origin));

        /// <summary>Cuts off the counts whose race is decided, then a negligible chance at each end, which is returned.</summary>
        public double Trim(int first, int end, double negligible)
        {
            First = Math.Max(First, first);
            End = Math.Max(First, Math.Min(End, end));
            double low = 0, high = 0;
            for (; First < End && low + Chances![First - Origin] <= negligible; First++)
            {
                low += Chances[First - Origin];
            }

            for (; First < End && high + Chances![End - 1 - Origin] <= negligible; End--)
            {
                high += Chances[End - 1 - Origin];
            }

            return low + high;
        }
    }
}
