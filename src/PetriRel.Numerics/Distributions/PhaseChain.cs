using PetriRel.Numerics.Markov;
using PetriRel.Numerics.Markov.Elimination;

namespace PetriRel.Numerics.Distributions;

/// <summary>
/// The arithmetic of a phase-type distribution. It adds and multiplies only numbers that are not negative,
/// so that equal, nearly equal and stiff rates all keep their digits. The end is one more phase, the last.
/// </summary>
internal sealed class PhaseChain
{
    private readonly PhaseType phases;
    private readonly int end;
    private readonly PhaseStep[][] stepsFrom;
    private readonly double[] leavingRates;
    private readonly double tickRate;
    private readonly double mostTicks;
    private readonly Lazy<Reading[]> afterTicks;
    private readonly Lazy<Factors> factors;
    private readonly Lazy<bool> hasLongWalks;
    private readonly List<double[][]> doublings = [];

    public PhaseChain(PhaseType phases)
    {
        this.phases = phases;
        end = phases.Count;
        var steps = phases.Steps.Concat(phases.ExitRates.Select((rate, phase) => new PhaseStep(phase, end, rate))).Where(step => step.Rate > 0)
            .ToLookup(step => step.From);
        stepsFrom = [.. Enumerable.Range(0, end + 1).Select(phase => steps[phase].ToArray())];
        leavingRates = [.. stepsFrom.Select(row => row.Sum(step => step.Rate))];
        tickRate = Math.ScaleB(1, Math.ILogB(leavingRates.Max()) + 1); // a power of 2 scales times exactly
        mostTicks = 100 + (6.0 * end);
        (afterTicks, factors) = (new(ReadTicks), new(Eliminate));
        hasLongWalks = new(() => phases.Steps.Any(step => step.To < step.From) && Moment(1) * tickRate > 1e5);
    }

    /// <summary>
    /// By uniformization while that takes few steps, and by squaring beyond. A quadrature calls this many thousand times from several threads, and
    /// needs both tails to relative accuracy, so it does not go through the planner's methods for chains.
    /// </summary>
    public Reading At(double t)
    {
        double ticks = t * tickRate;
        if (ticks <= mostTicks)
        {
            return MixTicks(ticks);
        }

        if (double.IsPositiveInfinity(ticks))
        {
            return new(1, 0, 0);
        }

        double whole = Math.Floor(ticks);
        double[] chances = Advance([.. phases.Initial, 0], ticks - whole);
        for (int level = 0; whole > 0; level++, whole = Math.Floor(whole / 2))
        {
            chances = whole % 2 == 1 ? Multiply(chances, Doubling(level)) : chances;
        }

        return Read(chances);
    }

    /// <summary>k! α (−T)^−k 1, by one solve for each power.</summary>
    public double Moment(int order)
    {
        Wide[] times = [.. phases.Initial.Select(chance => (Wide)chance)];
        Wide factorial = 1;
        for (int power = 1; power <= order; power++)
        {
            factors.Value.Solve<Wide, WideArithmetic>(times);
            factorial *= power;
        }

        return (factorial * Wide.Sum(times)).Value;
    }

    /// <summary>Walks the chain; null where fast cycles would make walks too long.</summary>
    public double? TrySample(Random random)
    {
        if (hasLongWalks.Value)
        {
            return null;
        }

        int phase = 0;
        for (double pick = random.NextDouble(); phase < end - 1 && (pick -= phases.Initial[phase]) >= 0;)
        {
            phase++;
        }

        double time = 0;
        while (phase != end)
        {
            time += Exponential.SampleUnit(random) / leavingRates[phase];
            var steps = stepsFrom[phase];
            int chosen = 0;
            for (double pick = random.NextDouble() * leavingRates[phase]; chosen < steps.Length - 1 && (pick -= steps[chosen].Rate) >= 0;)
            {
                chosen++;
            }

            phase = steps[chosen].To;
        }

        return time;
    }

    private Factors Eliminate()
    {
        var steps = phases.Steps.Where(step => step.Rate > 0).OrderBy(step => step.From).ToList();
        int[] rowStart = RateMatrix.RowStartOf(end, steps.Select(step => step.From));
        var moves = new RateMatrix(rowStart, [.. steps.Select(step => step.To)], steps.Select(step => step.Rate).ToArray());
        var inflows = moves.Transposed();
        var order = MinimumDegree.Plan(moves, inflows, double.MaxValue, double.MaxValue, CancellationToken.None)!;
        return Factors.Of(moves, inflows, [.. phases.ExitRates], order, double.MaxValue, CancellationToken.None)!;
    }

    /// <summary>Rescales the product to sum to 1; otherwise each squaring would double the rounding error.</summary>
    private static double[] Multiply(double[] chances, double[][] matrix)
    {
        double[] next = new double[chances.Length];
        for (int from = 0; from < chances.Length; from++)
        {
            for (int to = 0; chances[from] > 0 && to < next.Length; to++)
            {
                next[to] += chances[from] * matrix[from][to];
            }
        }

        double total = next.Sum();
        return [.. next.Select(chance => chance / total)];
    }

    private int LastTick(double ticks) => (int)(ticks + (10 * Math.Sqrt(ticks))) + end + 20;

    private Reading MixTicks(double ticks)
    {
        var readings = afterTicks.Value;
        var (cdf, survival, density) = (0.0, 0.0, 0.0);
        double weight = 0;
        for (int k = 0, last = LastTick(ticks); k <= last; k++)
        {
            bool afresh = k % 32 == 0 || (weight < 1e-290 && k <= ticks);
            weight = afresh ? IncompleteGamma.PoissonTerm(k, ticks) : weight * ticks / k;
            cdf += weight * readings[k].Cdf;
            survival += weight * readings[k].Survival;
            density += weight * readings[k].Density;
        }

        return new(Math.Min(cdf, 1), Math.Min(survival, 1), density);
    }

    private Reading[] ReadTicks()
    {
        var readings = new Reading[LastTick(mostTicks) + 1];
        double[] chances = [.. phases.Initial, 0];
        for (int k = 0; k < readings.Length; k++, chances = Tick(chances))
        {
            readings[k] = Read(chances);
        }

        return readings;
    }

    private Reading Read(double[] chances) =>
        new(Math.Min(chances[end], 1), Math.Min(chances.Take(end).Sum(), 1), VectorMath.Dot([.. phases.ExitRates], chances.AsSpan(..end)));

    private double[] Tick(double[] chances)
    {
        double[] next = new double[end + 1];
        for (int phase = 0; phase <= end; phase++)
        {
            next[phase] += chances[phase] * (1 - (leavingRates[phase] / tickRate));
            foreach (var step in stepsFrom[phase])
            {
                next[step.To] += chances[phase] * (step.Rate / tickRate);
            }
        }

        return next;
    }

    /// <summary>The chances after a time in which at most one tick is expected.</summary>
    private double[] Advance(double[] chances, double ticks)
    {
        double[] sum = new double[end + 1];
        double weight = Math.Exp(-ticks);
        for (int k = 0; k <= LastTick(ticks) && weight > 0; k++, weight *= ticks / k, chances = Tick(chances))
        {
            for (int phase = 0; phase <= end; phase++)
            {
                sum[phase] += weight * chances[phase];
            }
        }

        return sum;
    }

    /// <summary>The transition matrix over the time of 2^level ticks.</summary>
    private double[][] Doubling(int level)
    {
        lock (doublings)
        {
            while (doublings.Count <= level)
            {
                doublings.Add(doublings.Count == 0
                    ? [.. stepsFrom.Select((_, from) => Advance([.. stepsFrom.Select((_, to) => to == from ? 1.0 : 0)], 1))]
                    : [.. doublings[^1].Select(row => Multiply(row, doublings[^1]))]);
            }

            return doublings[level];
        }
    }

    public readonly record struct Reading(double Cdf, double Survival, double Density);
}
