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
    private readonly Lazy<bool> hasLongWalks;
    private readonly List<double[][]> doublings = [];

    public PhaseChain(PhaseType phases)
    {
        this.phases = phases;
        end = phases.Count;
        var steps = phases.Steps.Concat(phases.ExitRates.Select((rate, phase) => new PhaseStep(phase, end, rate))).Where(step => step.Rate > 0).ToLookup(step => step.From);
        stepsFrom = [.. Enumerable.Range(0, end + 1).Select(phase => steps[phase].ToArray())];
        leavingRates = [.. stepsFrom.Select(row => row.Sum(step => step.Rate))];
        tickRate = Math.ScaleB(1, Math.ILogB(leavingRates.Max()) + 1); // a power of 2 scales times exactly
        mostTicks = 100 + (6.0 * end);
        afterTicks = new(ReadTicks);
        hasLongWalks = new(() => phases.Steps.Any(step => step.To < step.From) && Moment(1) * tickRate > 1e5);
    }

    /// <summary>By uniformization while that takes few ticks, and by squaring beyond.</summary>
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

    /// <summary>Solves for the moments by elimination in the manner of Grassmann, Taksar and Heyman.</summary>
    public double Moment(int order)
    {
        double[][] rates = [.. stepsFrom.Select(_ => new double[end + 1])];
        foreach (var step in stepsFrom.SelectMany(row => row))
        {
            rates[step.From][step.To] += step.Rate;
        }

        double[] pivots = new double[end];
        for (int phase = 0; phase < end; phase++)
        {
            pivots[phase] = rates[phase].Skip(phase + 1).Sum();
            foreach (double[] row in rates.Skip(phase + 1).Where(row => row[phase] > 0))
            {
                row[phase] /= pivots[phase];
                for (int to = phase + 1; to <= end; to++)
                {
                    row[to] += row[phase] * rates[phase][to];
                }
            }
        }

        double[] moments = [.. pivots.Select(_ => 1.0)];
        for (int k = 1; k <= order; k++)
        {
            for (int phase = 0; phase < end; phase++)
            {
                moments[phase] = (k * moments[phase]) + Dot(rates[phase].AsSpan(..phase), moments.AsSpan(..phase));
            }

            for (int phase = end - 1; phase >= 0; phase--)
            {
                moments[phase] = (moments[phase] + Dot(rates[phase].AsSpan((phase + 1)..end), moments.AsSpan((phase + 1)..))) / pivots[phase];
            }
        }

        return Dot([.. phases.Initial], moments);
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

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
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

    private Reading Read(double[] chances) => new(Math.Min(chances[end], 1), Math.Min(chances.Take(end).Sum(), 1), Dot([.. phases.ExitRates], chances));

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
