namespace PetriRel.Numerics.Fitting;

/// <summary>Records of one kind at one time, and how many they count for.</summary>
internal readonly record struct Observation(double Time, bool Failed, double Weight);

/// <summary>A step of the Kaplan-Meier estimate: the chance of surviving just before a failure time, and after it.</summary>
internal readonly record struct SurvivalStep(double Time, double Before, double After);

/// <summary>Durations above 0 that ended in a failure, and others that were still running.</summary>
internal sealed class LifeData
{
    private const int Nodes = 8;

    /// <summary>The width of a run, against the distance to the terms' nearest singularity. Eight Chebyshev points then miss by about 1e-15.</summary>
    private const double RunWidth = 0.05;

    public LifeData(IEnumerable<double> failures, IEnumerable<double> running)
    {
        (Failures, Running) = (Counted(failures, true), Counted(running.Where(time => time > 0), false));
        (All, FailureCount) = ([.. Failures, .. Running], (int)Failures.Sum(own => own.Weight));
        Exposure = All.Chunk(1024).Sum(block => block.Sum(own => own.Weight * own.Time));
    }

    /// <summary>In rising order, each time once.</summary>
    public Observation[] Failures { get; }

    /// <inheritdoc cref="Failures"/>
    public Observation[] Running { get; }

    public Observation[] All { get; }

    public int FailureCount { get; }

    /// <summary>The sum of all durations.</summary>
    public double Exposure { get; }

    public double Longest => Math.Max(Failures.LastOrDefault().Time, Running.LastOrDefault().Time);

    public List<SurvivalStep> KaplanMeier()
    {
        List<SurvivalStep> steps = [];
        var (atRisk, survival, left) = (All.Sum(own => own.Weight), 1.0, 0);
        foreach (var (time, _, count) in Failures)
        {
            for (; left < Running.Length && Running[left].Time < time; left++)
            {
                atRisk -= Running[left].Weight;
            }

            steps.Add(new(time, survival, survival *= 1 - (count / atRisk)));
            atRisk -= count;
        }

        return steps;
    }

    /// <summary>Far fewer records with the same sum for any function that is smooth beyond a time. Each narrow run becomes a quadrature rule.</summary>
    public Observation[] Condensed(double singularity)
    {
        double spread = (Failures[Failures.Length * 3 / 4].Time - Failures[Failures.Length / 4].Time) / 2;
        List<Observation> condensed = [];
        foreach (var records in (Observation[][])[Failures, Running])
        {
            for (int start = 0, end = 0; start < records.Length; start = end)
            {
                // Far from the failures, the terms change on the scale of that distance.
                double time = records[start].Time, away = Math.Abs(time - Failures[Failures.Length / 2].Time);
                double width = RunWidth * Math.Min(time - singularity, Math.Max(spread, away / 4));
                for (end++; end < records.Length && records[end].Time - time <= width;)
                {
                    end++;
                }

                condensed.AddRange(end - start > Nodes ? Rule(records.AsSpan(start..end)) : records[start..end]);
            }
        }

        return [.. condensed];
    }

    private static Observation[] Counted(IEnumerable<double> times, bool failed)
    {
        double[] sorted = [.. times];
        Array.Sort(sorted);
        List<Observation> counted = [];
        for (int index = 0, first = 0; index < sorted.Length; index++)
        {
            if (index + 1 == sorted.Length || sorted[index + 1] != sorted[index])
            {
                counted.Add(new(sorted[index], failed, index + 1 - first));
                first = index + 1;
            }
        }

        return [.. counted];
    }

    private static Observation[] Rule(ReadOnlySpan<Observation> run)
    {
        var (middle, half, failed) = ((run[0].Time + run[^1].Time) / 2, (run[^1].Time - run[0].Time) / 2, run[0].Failed);
        double[] moments = new double[Nodes];
        foreach (var (time, _, weight) in run)
        {
            double position = (time - middle) / half;
            var (before, polynomial) = (position, 1.0);
            for (int degree = 0; degree < Nodes; degree++)
            {
                moments[degree] += weight * polynomial;
                (before, polynomial) = (polynomial, (2 * position * polynomial) - before);
            }
        }

        return [.. Enumerable.Range(0, Nodes).Select(node => (node + 0.5) / Nodes).Select(angle => new Observation(
            middle + (half * double.CosPi(angle)), failed,
            moments.Select((moment, degree) => (degree == 0 ? 1 : 2) * moment * double.CosPi(degree * angle)).Sum() / Nodes))];
    }
}
