using PetriRel.Kernels;
using PetriRel.Numerics;
using PetriRel.Simulation;
using PetriRel.Solving;

namespace PetriRel.Plugins;

/// <summary>Gathers the rows that numerical methods give, and leaves the rest to a simulation.</summary>
internal sealed class Answer(SolverContext context)
{
    /// <summary>About the least error that a simulation reaches, however tight the tolerance.</summary>
    private const double LeastSimulated = 1e-4;

    private readonly List<Row> rows = [];
    private bool hasGaps;

    /// <summary>An error that every chance has on top of its own.</summary>
    public double Missed { get; init; }

    /// <summary>Whether the rows are an approximation that is shown as it is, however wide its errors.</summary>
    public bool IsApproximation { get; init; }

    /// <summary>Adds a row if its measure is wanted.</summary>
    public void Add(string measure, Func<Estimate> find, params Coordinate[] at)
    {
        if (context.Wants(measure))
        {
            rows.Add(new(measure, Find(find), at));
        }
    }

    /// <summary>Adds a cdf that never falls. Raising a value to an earlier one moves it no further from the truth than their errors allow.</summary>
    public void AddCdf(string measure, Func<double, Estimate> cdf, IReadOnlyList<double> times)
    {
        if (!context.Wants(measure))
        {
            return;
        }

        // What is found for the longest time often serves the others.
        var chances = new Estimate[times.Count];
        for (int index = times.Count - 1; index >= 0; index--)
        {
            context.ReportProgress(measure, 1 - ((index + 1.0) / times.Count));
            chances[index] = Find(() => cdf(times[index])).Widened(Missed);
        }

        var highest = Estimate.Exact(0);
        foreach (var (t, chance) in times.Zip(chances))
        {
            bool isKnown = double.IsFinite(chance.Error) && !IsApproximation;
            highest = !isKnown ? highest : chance.Value >= highest.Value ? chance : chance with { Value = highest.Value, Error = Math.Max(chance.Error, highest.Error) };
            rows.Add(new(measure, isKnown ? highest : chance, new Coordinate("t", t)));
        }
    }

    /// <summary>The rows, with simulated ones where those are better.</summary>
    public Solution Finish(string method, PathQuestion paths)
    {
        if (!hasGaps || IsApproximation)
        {
            return new(method, rows);
        }

        Solution simulated;
        try
        {
            simulated = context.Simulate(paths);
        }
        catch (UnsolvableException problem) when (rows.Exists(row => double.IsFinite(row.Estimate.Error)))
        {
            context.Warn(problem.Message);
            return new(method, rows);
        }

        Row Better(Row row) => simulated.Rows.FirstOrDefault(other => other.Measure == row.Measure && other.At.SequenceEqual(row.At) && other.Estimate.Error < row.Estimate.Error) ?? row;
        List<Row> merged = [.. rows.Select(Better)];
        return merged.SequenceEqual(rows) ? new(method, rows)
            : merged.Exists(row => rows.Contains(row) && double.IsFinite(row.Estimate.Error)) ? new($"{method}; {simulated.Method} where that fell short", merged)
            : simulated;
    }

    private Estimate Find(Func<Estimate> find)
    {
        try
        {
            var found = find();
            hasGaps |= double.IsFinite(found.Error) && found.Error > Math.Max(LeastSimulated, context.SimulationTolerance) * Math.Max(1, Math.Abs(found.Value));
            return found;
        }
        catch (OutOfReachException)
        {
            hasGaps = true;
            return new(0, double.PositiveInfinity, ErrorKind.Estimate);
        }
    }
}
