using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Markov.Transient;

namespace PetriRel.Numerics.Rewards;

/// <summary>
/// For long horizons where the main set is small. On the main set's own clock the chain jumps among its states, and each jump adds some
/// visits to the other set. The matrix of these counts over a short time is squared until it spans the horizon.
/// Rows are scaled back to a sum of 1, as in <see cref="Squaring"/>.
/// </summary>
internal sealed class VisitSquaring(SplitChain split, PoissonWeights allowance, double maxWork)
{
    private const int MaxStates = 200, SeriesTerms = 16;

    /// <summary>The mean number of visits in the short time. The series then leaves out less than 1e-34.</summary>
    private const double ShortVisits = 1.0 / 16;

    private const double MaxVisits = 1e16;

    /// <summary>How many multiplications by vector instructions take as long as one move.</summary>
    private const int MoveWork = 8;

    private readonly RewardProblem problem = split.Problem;
    private readonly int[] main = [.. Enumerable.Range(0, split.IsMain.Length).Where(state => split.IsMain[state])];
    private double work;

    /// <summary>The chance that the main set's time, worth a mean number of visits, is used up first; null if that takes more work than allowed.</summary>
    public Estimate? Wins(double mainVisits)
    {
        int levels = mainVisits > ShortVisits ? Math.ILogB(mainVisits / ShortVisits) + 1 : 0;
        if (main.Length > MaxStates || mainVisits > MaxVisits || (levels + SeriesTerms) * Math.Pow(main.Length, 3) > maxWork)
        {
            return null;
        }

        // What a row drops is lost as often as the row is used.
        double budget = problem.Accuracy.Tolerance / (16 * (levels + 3));
        double negligible = Math.ScaleB(budget, -levels) / (2 * SeriesTerms);
        var start = Return(problem.Initial, budget);
        Row?[] jumps = [.. main.Select(state => Return(AfterVisit(state), negligible))];
        if (start is null || Array.Exists(jumps, row => row is null) || Series(jumps!, Math.ScaleB(mainVisits, -levels), negligible) is not { } power)
        {
            return null;
        }

        double error = ((levels + 3) * budget) + (2 * (allowance.Last + 2) * problem.StepErrors.Max()) + (SeriesTerms * Rounding(power, mainVisits + 1));
        for (int level = levels - 1; level >= 0; level--)
        {
            if (!Afford(power, power))
            {
                return null;
            }

            var half = power;
            power = Array.ConvertAll(half, row => Product(row, half).Tidied(Math.ScaleB(budget, -level)));
            error += Rounding(half, Math.ScaleB(1, level));
        }

        if (!Afford([start], power))
        {
            return null;
        }

        var end = Product(start, power);
        var sum = default(CompensatedSum);
        for (int index = 0; index < end.Chances.Length; index++)
        {
            sum.Add(end.Chances[index] * allowance.Above(end.First + (index / main.Length) - 1));
        }

        return new(sum.Value, error + Rounding([start], 1), ErrorKind.Bound);
    }

    /// <summary>An entry that counts no visit is a short sum, and a path that is not lost passes only so many of the others.</summary>
    private double Rounding(Row[] rows, double uses) =>
        TransientProblem.PathError(2 * (main.Length + 8) * Estimate.RoundingUnit, uses, 1, 1)
        + TransientProblem.PathError(2 * (rows.Max(row => row.Chances.Length) + 8) * Estimate.RoundingUnit, Math.Min(uses, allowance.Last + 1), 1, 1);

    private bool Afford(Row[] left, Row[] right)
    {
        problem.Accuracy.Cancellation.ThrowIfCancellationRequested();
        static double Size(Row[] rows) => rows.Sum(row => row.Chances.Length + 16.0);
        double span = right.Max(row => row.First + row.Width) - right.Min(row => row.First);
        return (work += Size(left) * Size(right) / main.Length) <= maxWork && Size(left) + (span * main.Length * main.Length) < RewardProblem.MaxKept;
    }

    private double[] AfterVisit(int state)
    {
        double[] chances = new double[problem.Moves.Count];
        Visit(state, 1, chances);
        return chances;
    }

    private void Visit(int state, double chance, double[] after)
    {
        var moves = problem.Moves;
        after[state] += chance * split.Stays[state];
        for (int edge = moves.RowStart[state]; edge < moves.RowStart[state + 1]; edge++)
        {
            after[moves.Targets[edge]] += chance * split.Chances[edge];
        }

        work += MoveWork * (moves.RowStart[state + 1] - moves.RowStart[state] + 1);
    }

    /// <summary>Where the main set is next entered from some chances, and after how many visits to the other.</summary>
    private Row? Return(double[] from, double negligible)
    {
        List<double> entries = [];
        double[] chances = [.. from], next = new double[from.Length];
        var lost = default(CompensatedSum);
        for (int visits = 0; ; visits++)
        {
            problem.Accuracy.Cancellation.ThrowIfCancellationRequested();
            entries.AddRange(main.Select(state => chances[state]));
            double away = 0;
            for (int state = 0; state < chances.Length; state++)
            {
                if (split.IsMain[state] || chances[state] < 1e-200)
                {
                    continue;
                }

                if (visits == allowance.Last || problem.Outflows[state] == 0)
                {
                    lost.Add(chances[state]);
                    continue;
                }

                away += chances[state];
                Visit(state, chances[state], next);
            }

            if (away <= negligible / 2)
            {
                return new Row(0, [.. entries], lost.Value, main.Length).Tidied(negligible / 2);
            }

            if ((work += (4.0 * chances.Length) + 200) > maxWork || (double)entries.Count * main.Length > RewardProblem.MaxKept)
            {
                return null;
            }

            (chances, next) = (next, chances);
            Array.Clear(next);
        }
    }

    /// <summary>A Poisson number of jumps by Horner's rule: one jump and the rest, or none, given that so many were made.</summary>
    private Row[]? Series(Row[] jumps, double mean, double negligible)
    {
        Row Unmoved(int state) => new(0, [.. main.Select((_, other) => other == state ? 1.0 : 0)], 0, main.Length);
        Row[] rest = [.. main.Select((_, state) => Unmoved(state))];
        double weight = 1;
        for (int term = SeriesTerms; term > 0; term--)
        {
            if (!Afford(jumps, rest))
            {
                return null;
            }

            double further = weight * mean / term;
            var later = rest;
            rest = [.. jumps.Select((jump, state) => Product(jump, later).Mixed(further, state).Tidied(negligible))];
            weight = 1 + further;
        }

        return rest;
    }

    private Row Product(Row row, Row[] matrix)
    {
        int size = main.Length;
        var live = Array.FindAll(matrix, other => other.Width > 0);
        int least = live.Length == 0 ? 0 : live.Min(other => other.First), span = live.Length == 0 ? 0 : live.Max(other => other.First + other.Width) - least;
        double[] chances = new double[(row.Width + span) * size];
        var lost = default(CompensatedSum);
        lost.Add(row.Lost);
        for (int index = 0; index < row.Chances.Length; index++)
        {
            var (chance, other) = (row.Chances[index], matrix[index % size]);
            lost.Add(chance * other.Lost);
            if (chance > 0 && other.Width > 0)
            {
                VectorMath.AddScaled(chances.AsSpan(((index / size) + other.First - least) * size, other.Chances.Length), chance, other.Chances);
            }
        }

        int kept = (int)Math.Clamp((allowance.Last + 1L - row.First - least) * size, 0, chances.Length);
        lost.Add(VectorMath.Sum(chances.AsSpan(kept)));
        return new(kept == 0 ? 0 : row.First + least, chances[..kept], lost.Value, size);
    }

    /// <summary>Chances by number of visits, from a first one on, and within that by main state; and the chance that the race is lost.</summary>
    private sealed record Row(int First, double[] Chances, double Lost, int States)
    {
        public int Width => Chances.Length / States;

        /// <summary>A multiple of this row, and 1 for staying in a state without a visit.</summary>
        public Row Mixed(double weight, int state)
        {
            double[] chances = new double[Math.Max(1, First + Width) * States];
            VectorMath.AddScaled(chances.AsSpan(First * States, Chances.Length), weight, Chances);
            chances[state] += 1;
            return new(0, chances, weight * Lost, States);
        }

        /// <summary>Without counts of negligible chance at the ends, and scaled to a sum of 1.</summary>
        public Row Tidied(double negligible)
        {
            int first = 0, end = Width;
            double Chance(int count) => VectorMath.Sum(Chances.AsSpan(count * States, States));
            for (double low = 0; first < end && (low += Chance(first)) <= negligible / 2;)
            {
                first++;
            }

            for (double high = 0; first < end && (high += Chance(end - 1)) <= negligible / 2;)
            {
                end--;
            }

            double[] chances = Chances[(first * States)..(end * States)];
            double total = VectorMath.Sum(chances) + Lost;
            foreach (ref double chance in chances.AsSpan())
            {
                chance = chance < 1e-140 ? 0 : chance / total;
            }

            return new(first < end ? First + first : 0, chances, Lost / total, States);
        }
    }
}
