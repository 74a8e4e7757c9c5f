using PetriRel.Numerics;
using PetriRel.Planning;

namespace PetriRel.Solving;

/// <summary>
/// Gathers a solver's rows. A row that no numerical method reaches, or not within the time limit, is kept without a value,
/// and the planner then offers it to a simulation.
/// </summary>
public sealed class SolutionBuilder(SolverContext context)
{
    private readonly List<Row> rows = [];

    /// <summary>The states that the rows are found on, if they may be only a part. Each cdf is widened by the chance that they miss.</summary>
    public ExploredSpace? Explored { get; init; }

    /// <summary>Whether the rows are an approximation that is shown as it is, even where a cdf falls.</summary>
    public bool IsApproximation { get; init; }

    /// <summary>Whether measures without a horizon can be found, which needs the whole state space. If not, it warns of those that are wanted.</summary>
    public bool Allows(params string[] measures)
    {
        bool isWhole = Explored is null or { Space.IsComplete: true } or { HoldsEveryPath: true };
        if (!isWhole && measures.Where(context.Wants).ToList() is [_, ..] wanted)
        {
            context.Warn($"The net is unbounded, so only measures with a horizon are given. Left out: {string.Join(", ", wanted)}.");
        }

        return isWhole;
    }

    /// <summary>Adds a row if its measure is wanted. The search for its value may throw <see cref="OutOfReachException"/>.</summary>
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
            chances[index] = Find(() => cdf(times[index])).Widened(times[index] > 0 ? Explored?.Missed ?? 0 : 0);
        }

        var highest = Estimate.Exact(0);
        foreach (var (t, chance) in times.Zip(chances))
        {
            bool isKnown = double.IsFinite(chance.Error) && !IsApproximation;
            highest = !isKnown ? highest
                : chance.Value >= highest.Value ? chance
                : chance with { Value = highest.Value, Error = Math.Max(chance.Error, highest.Error) };
            rows.Add(new(measure, isKnown ? highest : chance, new Coordinate("t", t)));
        }
    }

    /// <summary>Adds rows that were found together.</summary>
    public SolutionBuilder AddRange(IEnumerable<Row> found)
    {
        rows.AddRange(found.Where(row => context.Wants(row.Measure)));
        return this;
    }

    /// <summary>The rows, with the methods that the planner has used.</summary>
    /// <exception cref="OutOfReachException">No row has a value.</exception>
    public Solution Build() => rows.Count == 0 || rows.Exists(row => row.Estimate.HasValue)
        ? new(context.Planner.Phrase, [.. rows]) { AllowsSimulation = !IsApproximation }
        : throw new OutOfReachException("No numerical method gave a value.");

    /// <summary>A value, or <see cref="Estimate.Unknown"/> if it is out of reach or the time is up.</summary>
    public Estimate Find(Func<Estimate> find)
    {
        try
        {
            return find();
        }
        catch (Exception problem) when (problem is OutOfReachException || (problem is OperationCanceledException && context.Planner.Budget.IsOutOfTime))
        {
            return Estimate.Unknown;
        }
    }
}
